//! An architecture, a block or a generate loop. VHDL wants all its declarations before its statements.

use crate::emit::text::wrap;

#[derive(Default)]
pub struct VhdlRegion {
    pub indent: String,
    declarations: String,
    /// Signals of one type that will share a declaration.
    alike: (Vec<String>, String),
    statements: String,
}

impl VhdlRegion {
    pub fn within(outer: &str) -> Self {
        Self { indent: format!("{outer}  "), ..Self::default() }
    }

    fn wrapped(&self, text: &str) -> String {
        let mut lines = String::new();
        wrap(&mut lines, &self.indent, &format!("{}    ", self.indent), text);
        lines
    }

    pub fn signal(&mut self, name: String, kind: String) {
        if self.alike.1 != kind {
            self.close_signals();
        }
        self.alike.0.push(name);
        self.alike.1 = kind;
    }

    fn close_signals(&mut self) {
        let (names, kind) = std::mem::take(&mut self.alike);
        if !names.is_empty() {
            self.declarations += &self.wrapped(&format!("signal {} : {kind};", names.join(", ")));
        }
    }

    pub fn declare(&mut self, text: &str) {
        self.close_signals();
        self.declarations += &self.wrapped(text);
    }

    pub fn line(&mut self, text: &str) {
        self.statements += &self.wrapped(text);
    }

    /// With an indent of its own, beyond the region's.
    pub fn deeper(&mut self, levels: usize, text: &str) {
        let indent = format!("{}{}", self.indent, "  ".repeat(levels));
        wrap(&mut self.statements, &indent, &format!("{indent}    "), text);
    }

    pub fn comment(&mut self, text: &str) {
        let lead = format!("{}-- ", self.indent);
        wrap(&mut self.statements, &lead, &lead, text);
    }

    /// A paragraph that only declares leaves no second empty line.
    pub fn gap(&mut self) {
        self.close_signals();
        if !self.statements.is_empty() && !self.statements.ends_with("\n\n") {
            self.statements.push('\n');
        }
    }

    /// Puts a few words after the statement that `write` adds, or else after its declaration.
    pub fn remarked(&mut self, remark: &str, write: impl FnOnce(&mut Self)) {
        self.close_signals();
        let before = self.statements.len();
        write(self);
        self.close_signals();
        let is_statement = self.statements.len() > before;
        let text = if is_statement { &mut self.statements } else { &mut self.declarations };
        text.pop();
        *text += &format!("  -- {remark}\n");
    }

    /// From its first line to its last, which stand at the outer indent.
    pub fn text(mut self, head: &str, end: &str) -> String {
        self.close_signals();
        let (outer, statements) = (&self.indent[2..], self.statements.trim_end());
        format!("{outer}{head}\n{}{outer}begin\n{statements}\n{outer}{end}\n", self.declarations)
    }

    pub fn nest(&mut self, inner: Self, head: &str, end: &str) {
        self.statements += &inner.text(head, end);
    }
}
