//! The `lemmafuzz` command.

fn main() {}
