//! The product as users meet it, with the real tools. One binary, so that it is linked once.

mod by_hand;
mod manifests;
mod mutants;
mod numerals;
mod prove;
mod rules;
mod sim;
mod support;
mod synth;
mod systems;
#[cfg(target_os = "linux")]
mod tools;
