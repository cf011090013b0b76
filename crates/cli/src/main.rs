//! The `pmedian` command.

fn main() -> std::process::ExitCode {
    pmedian_cli::run(std::env::args_os())
}
