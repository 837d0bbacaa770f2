//! Runs Yosys, nextpnr and OpenSTA, and reads their reports.
