use lemmafuzz::{Allocator, Handle};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    lemmafuzz::cli::run(&[Handle::of::<stlc::Stlc>()], std::env::args_os())
}
