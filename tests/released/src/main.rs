use lemmafuzz::Handle;

fn main() -> std::process::ExitCode {
    lemmafuzz::cli::run(&[Handle::of::<stlc::Stlc>()], std::env::args_os())
}
