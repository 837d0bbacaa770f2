//! Verilog, test bench and pictures.

mod row;
mod testbench;

pub use row::{group_cells, is_row_identifier, row};
pub use testbench::testbench;
