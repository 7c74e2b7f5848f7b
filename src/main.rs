//! The `lemmafuzz` command.

/// A search builds and frees small trees all the time, which the system allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    lemmafuzz::cli::run(lemmafuzz::calculi::ALL, std::env::args_os())
}
