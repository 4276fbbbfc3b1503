use super::Outcome;
#[derive(clap::Args)]
pub struct App {}
impl App { pub fn run(self) -> Outcome { Ok(()) } }
