//! Verilog, test bench and pictures.

mod row;

pub use row::{group_cells, is_row_identifier, row};
