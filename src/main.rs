//! The `poolbench` command.

fn main() -> std::process::ExitCode {
    poolbench::command()
}
