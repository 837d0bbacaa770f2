//! What a cell says of itself in its file.

use super::network::{Member, Network};

impl Network {
    /// The paragraphs that say what each section does.
    pub fn about(&self, has_links: bool) -> Vec<String> {
        let mut about = Vec::new();
        let mut line = |text: String| about.push(text);
        line("One position. Each step below trades terms for terms of equal value, and t[-1] is t one place \
          lower. The gates do all steps at once."
        .into());
        match self.result().ring().map(|ring| ring.frame.span) {
            Some(1) => line("Here beta is the base.".into()),
            Some(span) => line(format!(
                "Here beta is the base, and a position holds {span} digits, which count as one."
            )),
            None => {}
        }
        if self.sections().iter().any(|own| own.plan.code(own.plan.output).mark_bits() > 0) {
            line("A mark tells the position above which carries may still come.".into());
        }
        if has_links {
            line("An input t_lo1 is the output t of the cell one place lower, and t_hi1 that of the cell one \
              place higher."
            .into());
        }
        let sections = self.sections();
        for (index, section) in sections.iter().enumerate() {
            let plan = &section.plan;
            line(String::new());
            let title = if self.members.len() > 1 {
                format!("Section {}", index + 1)
            } else {
                "Plan".into()
            };
            line(format!("{title}, from {}:", plan.origin));
            plan.steps
                .iter()
                .flat_map(|step| plan.describe(step))
                .for_each(|text| line(format!("  {text}")));
            if plan.code(plan.output) != self.result() {
                line(format!("  z is {}", plan.code(plan.output)));
            }
        }
        about
    }

    /// A comment before the gates of each member, if there are several.
    pub fn captions(&self, inputs: &[(String, usize)]) -> Vec<String> {
        let caption = |(index, member): (usize, &Member)| {
            let takes: Vec<_> =
                member.takes.iter().map(|&source| self.feed_name(source, inputs)).collect();
            let section = 1 + self.section_index(member);
            let (gives, prefix) = (self.wire_name(index), self.link_prefix(member));
            format!(
                "Section {section}: {gives} from {}. Its links begin with {prefix}.",
                takes.join(" and ")
            )
        };
        self.members.iter().enumerate().filter(|_| self.members.len() > 1).map(caption).collect()
    }
}
