//! The `pmedian` command again, since Cargo builds a binary for its own package's tests only.

fn main() -> std::process::ExitCode {
    pmedian_cli::run(std::env::args_os())
}
