//! The product as users meet it, with the real tools. One binary, so that it is linked once.

mod numerals;
mod rules;
mod support;
mod systems;
