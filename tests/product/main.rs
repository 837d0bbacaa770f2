//! The product as users meet it, with the real tools. One binary, so that it is linked once.

mod api;
mod bench;
mod blocks;
mod by_hand;
mod cells;
mod command_line;
mod compare;
mod converters;
mod datapaths;
mod edits;
mod equations;
mod extras;
#[cfg(target_os = "linux")]
mod files;
mod formulas;
mod gallery;
mod inputs;
mod layout;
mod liberty;
mod manifests;
mod manual;
mod mapping;
mod misfits;
mod mutants;
mod names;
mod numerals;
mod package;
mod points;
mod probe;
mod project;
mod prove;
mod reading;
mod released;
mod rules;
mod sim;
mod size;
mod support;
mod synth;
mod systems;
#[cfg(target_os = "linux")]
mod tools;
mod vhdl;
