//! Verilog, test bench and pictures.

mod file;
mod header;
mod links;
mod logic;
mod nets;
mod packaging;
mod picture;
mod python;
mod row;
mod testbench;
mod text;

pub use file::{Logic, verilog};
pub use header::title;
pub use links::Links;
pub use packaging::{core, file_list};
pub use picture::Picture;
pub use python::python;
pub use row::{group_cells, is_row_identifier, row};
pub use testbench::testbench;
