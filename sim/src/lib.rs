//! Runs Icarus, Verilator and the Yosys proof, from a manifest and its files alone.
