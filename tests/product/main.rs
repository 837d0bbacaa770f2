//! The product as users meet it, with the real tools. One binary, so that it is linked once.

mod by_hand;
mod command_line;
mod extras;
#[cfg(target_os = "linux")]
mod files;
mod inputs;
mod manifests;
mod manual;
mod mutants;
mod blocks;
mod cells;
mod datapaths;
mod gallery;
mod numerals;
mod project;
mod prove;
mod rules;
mod sim;
mod support;
mod synth;
mod systems;
#[cfg(target_os = "linux")]
mod tools;
