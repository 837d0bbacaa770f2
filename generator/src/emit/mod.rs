//! Verilog, test bench and pictures.
