//! The list of blocks. Both `Op` and the modules of `blocks` are made from it.

/// Calls a macro with a line for each block: its variant of `Op`, its name after `--op`, its file in
/// `blocks/kinds`, and its documentation. A new line goes last, since a variant's number is public.
macro_rules! block_list {
    ($then:ident) => {
        $then! {
            Add "add" add "`z = x + y`.",
            Sub "sub" sub "`z = x - y`.",
            AddSub "addsub" addsub "`z = x - y` where the input `sub` is 1, else `z = x + y`.",
            Neg "neg" neg "`z = -x`.",
            Sum "sum" sum "`z = x0 + x1 + ...`.",
            Convert "convert" convert "`z = x`, from another alphabet.",
            Accumulate "accumulate" accumulate "A register and an adder in a loop.",
            FromBinary "from-binary" from_binary "A binary word to a numeral.",
            ToBinary "to-binary" to_binary "A numeral to a binary word.",
            Serial "serial" serial "An adder of one digit a cycle, most significant first.",
            Formula "formula" formula "A datapath for [`Request::expr`], which implies it.",
            Sign "sign" sign "Whether `x` is negative, and whether it is 0.",
            Comparator "comparator" comparator "Whether `x` is less than `y`, and whether they are equal.",
            Normalise "normalise" normalise "The customary numeral for the value of `x`.",
        }
    };
}
pub(crate) use block_list;
