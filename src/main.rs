//! The `lemmafuzz` command.

#[global_allocator]
static ALLOCATOR: lemmafuzz::Allocator = lemmafuzz::Allocator;

/// mimalloc reserves 1 GiB of address space at a time, and glibc 64 MiB for each thread, which under a
/// limit may leave nothing for stacks. They read their settings before `main`, so this starts again.
#[cfg(target_os = "linux")]
fn reserve_sparingly() {
    use std::os::unix::process::CommandExt;
    use std::{env, process::Command};

    use rustix::process::{Resource, getrlimit};

    const RESERVE: &str = "MIMALLOC_ARENA_RESERVE";
    let is_tight = |resource| getrlimit(resource).current.is_some_and(|bytes| bytes < 8 << 30);
    let mut arguments = env::args_os();
    if !is_tight(Resource::As) && !is_tight(Resource::Data) {
        return;
    }
    // Rust says that an allocation failed and then aborts, which would look like a crash of ours.
    let always = std::sync::Arc::new(true.into());
    let _ =
        signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, 2, always);
    if env::var_os(RESERVE).is_none()
        && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
    {
        let settings = [(RESERVE, "32MiB"), ("MALLOC_ARENA_MAX", "1")];
        // It returns only if it fails, and then the defaults must do.
        let _ = Command::new(program).arg0(name).args(arguments).envs(settings).exec();
    }
}

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    reserve_sparingly();
    // Huge pages would double the memory of a search, and some hosts give them unasked.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    lemmafuzz::cli::run(lemmafuzz::calculi::ALL, std::env::args_os())
}
