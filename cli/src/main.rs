//! The `alternant` command.

fn main() {}
