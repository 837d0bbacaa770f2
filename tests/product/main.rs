//! The product as users meet it, with the real tools. One binary, so that it is linked once.

mod blocks;
mod by_hand;
mod cells;
mod command_line;
mod datapaths;
mod extras;
#[cfg(target_os = "linux")]
mod files;
mod gallery;
mod inputs;
mod manifests;
mod manual;
mod mutants;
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
