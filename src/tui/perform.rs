//! Carries out a command, wherever it came from, and puts its answer on the screen.

use std::time::Duration;

use super::page::Page;
use super::prompt::Prompt;
use super::{App, Host, Look, Relay};
use crate::debugger::command::{Command, Direction, Order, Pane, Spot, Stride};
use crate::debugger::reports::Report;
use crate::debugger::views::{Link, Row, Tone};
use crate::debugger::{Answer, Refusal, explain, refuse, table};
use crate::text::visible;

const RATES: [u64; 9] = [1, 2, 3, 5, 10, 20, 50, 100, 200];

impl App {
    /// Carries out a command given with `--do`, and returns its answer as plain text, with what the program printed.
    pub fn answer(&mut self, command: &Command, host: &mut dyn Host) -> Result<String, Refusal> {
        let (before, was_menu) =
            (self.debugger.situation(), self.screen.page.as_ref().is_some_and(|page| page.is_menu));
        if let Command::Ask(name) = command
            && let Some(entry) = table::named(name)
        {
            return Err(entry.misuse());
        }
        self.screen.page.take_if(|_| !was_menu || !matches!(command, Command::Theme(_) | Command::Mouse(_)));
        self.screen.message = None;
        let said = self.perform(command, host)?;
        self.screen.prompt = None;
        if let Some(question) = self.screen.question.take() {
            self.release_writes(Some(false))?;
            return Err(refuse(question.text()).with_help("that needs an answer, which only the screen can take"));
        }
        let since = Some(before.clop).filter(|clop| *clop > before.start);
        let has_moved_on = matches!(command, Command::Run(Order::Move(_, Direction::Forward, _) | Order::Goto(_)));
        let printed = if has_moved_on { self.debugger.output_since(since) } else { String::new() };
        let lines =
            printed.lines().chain(said.lines()).map(|line| visible(&line.replace('\t', "    ")).into_owned() + "\n");
        Ok(lines.collect())
    }

    pub fn complain(&mut self, refusal: &Refusal) {
        let way_out = if self.screen.prompt.is_some() { " Mend the line, or press Esc." } else { "" };
        self.screen.message = Some((Tone::Error, refusal.in_one_line() + way_out));
    }

    /// Something too long for the narration gets a page.
    pub(super) fn say(&mut self, text: String) -> String {
        let width = usize::from(self.screen.area.width).max(80) - 6;
        let characters: Vec<char> = text.chars().collect();
        if characters.len() > 2 * width {
            let rows = characters.chunks(width).map(|chunk| Row::new(Tone::Plain, chunk.iter().collect::<String>()));
            self.screen.page = Some(Page::new(Report::new("Answer", Vec::new(), rows.collect())));
        } else {
            self.screen.message = Some((Tone::Plain, text.clone()));
        }
        text
    }

    fn show(&mut self, page: Page) -> String {
        self.screen.page.insert(page).report.text()
    }

    pub(super) fn perform(&mut self, command: &Command, host: &mut dyn Host) -> Result<String, Refusal> {
        let panes = &mut self.screen.panes;
        let said = match command {
            Command::Run(order) => return self.obey(order, host),
            Command::Ask(name) => return self.ask(name, host),
            Command::Help => return Ok(self.show(Page::help())),
            Command::Example(None) => return Ok(self.show(Page::examples())),
            Command::Play(rate) => {
                self.rate = rate.map_or(self.rate, |rate| rate.min(RATES[RATES.len() - 1]));
                self.screen.playing = (rate.is_some() || self.screen.playing.is_none()).then_some(self.rate);
                String::new()
            }
            Command::Faster => self.set_rate(RATES.into_iter().find(|rate| *rate > self.rate)),
            Command::Slower => self.set_rate(RATES.into_iter().rfind(|rate| *rate < self.rate)),
            Command::Explain(Some(name)) => {
                let about = table::named(name).map(table::Entry::summary).or(explain(name));
                about.ok_or_else(|| refuse(format!("`{name}` is no command, instruction or register")))?
            }
            Command::Explain(None) => {
                let next = || self.debugger.explain_instruction(self.debugger.program_counter()?);
                panes.remark(&self.debugger).or_else(next).ok_or_else(|| refuse("no instruction is next"))?
            }
            Command::Focus(pane) => {
                panes.focus_on(*pane);
                String::new()
            }
            Command::Zoom(pane) => {
                panes.is_zoomed = !panes.is_zoomed || pane.is_some_and(|pane| pane != panes.focus);
                panes.focus_on(pane.unwrap_or(panes.focus));
                String::new()
            }
            Command::View(pane) => {
                let has_two = |pane: &Pane| matches!(pane, Pane::Stack | Pane::Heap | Pane::Output);
                let pane = pane.unwrap_or(Some(panes.focus).filter(has_two).unwrap_or(Pane::Stack));
                if !has_two(&pane) {
                    return Err(refuse("only STACK, HEAP and OUTPUT have a raw view"));
                }
                format!(
                    "{} shows {}.",
                    pane.name(),
                    if panes.toggle_raw(pane) { "its raw words" } else { "values again" }
                )
            }
            Command::Theme(name) => {
                let look = Look { theme: Some(name.clone()), ..self.look.clone() };
                (self.screen.theme, self.look) = (look.load_theme()?, look);
                String::new()
            }
            Command::Mouse(on) => {
                self.look.mouse = on.unwrap_or(!self.look.mouse);
                if self.look.mouse { "The mouse is on." } else { "The mouse is off, so text can be selected." }
                    .to_owned()
            }
            Command::Statements(text) => self.add_statements(text, host)?,
            Command::Edit => self.edit()?,
            Command::Save(path) => self.save(path.as_deref(), false, host)?,
            Command::Open(_) | Command::Example(_) | Command::Quit => self.leave_program(command, false)?,
        };
        Ok(if said.is_empty() { said } else { self.say(said) })
    }

    fn set_rate(&mut self, rate: Option<u64>) -> String {
        self.rate = rate.unwrap_or(self.rate);
        self.screen.playing = self.screen.playing.and(Some(self.rate));
        if self.screen.playing.is_some() { String::new() } else { format!("Space plays {} steps a second.", self.rate) }
    }

    fn obey(&mut self, order: &Order, host: &mut dyn Host) -> Result<String, Refusal> {
        if let Order::Move(stride, direction, _) = order {
            self.stride =
                if *stride == Stride::Continue { (Stride::Step, Direction::Forward) } else { (*stride, *direction) };
        }
        Ok(match self.debugger.obey(order, &mut Relay { screen: &mut self.screen, host })? {
            Answer::Said(text) => self.say(text),
            Answer::Report(report) => self.show(Page::new(report)),
            Answer::Moved => {
                self.screen.panes.follow();
                self.release_writes(None)?;
                self.debugger.summary()
            }
        })
    }

    /// Takes the argument from the cursor, or opens the prompt for it.
    fn ask(&mut self, name: &'static str, host: &mut dyn Host) -> Result<String, Refusal> {
        let panes = &self.screen.panes;
        let order = match (name, panes.link()) {
            ("break", _) if panes.focus == Pane::Code => {
                let address = panes.code_cursor().or(self.debugger.program_counter());
                Order::Toggle(Spot::Address(address.ok_or_else(|| refuse("no instruction is next"))?))
            }
            ("break", _) => Order::Toggle(self.line_spot(panes.line_of_interest(&self.debugger))),
            ("watch", Some(Link::Target(target))) => Order::Watch(target.clone()),
            ("origin", Some(Link::Target(target))) => Order::Origin(target.clone()),
            ("print", Some(Link::Target(target))) => Order::Print(target.clone()),
            _ => {
                self.screen.prompt =
                    Some(if name == ">" { Prompt::new('>', "") } else { Prompt::new(':', &format!("{name} ")) });
                return Ok(String::new());
            }
        };
        self.obey(&order, host)
    }

    pub(super) fn line_spot(&self, line: usize) -> Spot {
        Spot::Line(Some(self.screen.panes.shown_source(&self.debugger).1.name.clone()), line)
    }

    /// How long until the next step of `play`.
    pub(super) fn beat(&self) -> Option<Duration> {
        self.screen.playing.map(|rate| Duration::from_secs(1) / rate as u32)
    }

    /// One step of `play`, which stops at either end and at an error. Begun at an end, it plays from the start.
    pub(super) fn play_on(&mut self, host: &mut dyn Host) {
        let before = self.debugger.situation();
        if before.clop == before.start {
            self.stride.1 = Direction::Forward;
        }
        let (stride, direction) = self.stride;
        let starts_again = before.is_over && direction == Direction::Forward;
        let order = if starts_again { Order::Goto(before.start) } else { Order::Move(stride, direction, 1) };
        if let Err(refusal) = self.obey(&order, host) {
            self.complain(&refusal);
        }
        let now = self.debugger.situation();
        let is_at_end =
            if direction == Direction::Back { now.clop == now.start } else { now.is_over || now.has_failed };
        self.screen.playing = self.screen.playing.filter(|_| !is_at_end && !now.was_interrupted);
    }
}
