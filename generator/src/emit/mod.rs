//! Printers. Each turns a netlist or a contract into one kind of text, and decides nothing.

mod datasheet;
mod header;
mod package;
mod packaging;
mod picture;
mod python;
mod testbench;
mod text;
mod verilog;
mod vhdl;

pub use datasheet::Datasheet;
pub use header::{Language, header, models_header};
pub use package::package;
pub use packaging::{core, file_list, vhdl_file_list};
pub use picture::{Picture, dot_diagrams, svg_escaped, svg_text};
pub use python::python;
pub use testbench::testbench;
pub use verilog::{models as verilog_models, modules as verilog_modules, verilog};
pub use vhdl::{
    Transcript, TranscriptLine, VhdlDesign, bench as vhdl_bench, instance as vhdl_instance,
};
