//! The `poolbench` command.

fn main() -> std::process::ExitCode {
    poolbench::host::command(std::env::args_os().collect()).into()
}
