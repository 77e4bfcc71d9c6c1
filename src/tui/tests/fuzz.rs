//! Random keys, clicks, pastes and sizes, on every kind of program.

use crossterm::event::{Event, MouseEventKind};
use fastrand::Rng;

use super::mouse::{CLICK, DRAG, mouse};
use super::{Driver, key};
use crate::session::Settings;
use crate::testing::{cases, corpus, random_assembly, settings};
use crate::text::is_invisible;
use crate::workspace::Document;

const KEYS: &str =
    "sssssnfiiimmmcSSNFIMCudrabxwopgt=eE1234567zzvv?+- \t\n\n\x1b\x1b\x1b\x1b\x7f↑↑↓↓↓←→⇞⇟⇱⇲\x1a\x19:>^;(]\"漢";
const LINES: [&str; 16] = [
    ":break hidden\n",
    ":break gc\n",
    ":break 7 if n==1\n",
    ":break @3\n",
    ":watch ans\n",
    ":watch row[0]\n",
    ":origin ans\n",
    ":print [ans,1/0]\n",
    ":goto 900\n",
    ":goto end\n",
    ":backtrace\n",
    ":profile all\n",
    ":explain\n",
    ":step 40\n",
    ">^ans;\n",
    ">f1(x): x; !tailOpt off\n",
];

fn events(random: &mut Rng, (width, height): (u16, u16)) -> Vec<Event> {
    let place = (random.u16(..width), random.u16(..height));
    match random.u32(..30) {
        0 => vec![Event::Paste("é\u{301}😀\t\x1b[0m\r\n/*".to_owned())],
        1..5 => {
            let kinds = [CLICK, CLICK, DRAG, MouseEventKind::ScrollDown, MouseEventKind::ScrollUp];
            vec![mouse(random.choice(kinds).unwrap(), place)]
        }
        5..7 => random.choice(LINES).unwrap().chars().map(key).collect(),
        _ => random.choice(KEYS.chars().collect::<Vec<_>>()).map(key).into_iter().collect(),
    }
}

#[test]
fn no_sequence_of_events_panics_or_lets_a_control_character_through() {
    let assembly = (0..cases(10)).map(|seed| crate::session::Script::new("wild.clm", &random_assembly(seed)));
    for (seed, script) in corpus(cases(10)).into_iter().chain(assembly).enumerate() {
        let random = &mut Rng::with_seed(seed as u64);
        let settings = Settings { max_clops: Some(5000), memory_words: [6000, 200][seed % 2], ..settings() };
        let mut driver = Driver::with(Some(Document::unsaved(&script.name, &script.text)), &settings, (120, 36));
        for _ in 0..150 {
            if random.u32(..20) == 0 {
                driver.size = (random.u16(35..140), random.u16(10..40));
            }
            for event in events(random, driver.size) {
                // The test must leave no file behind.
                driver.app.screen.prompt.take_if(|prompt| prompt.text().to_lowercase().contains("sa"));
                driver.app.handle(&event, &mut super::Headless);
            }
            let screen = driver.screen();
            assert!(!screen.replace('\n', "").contains(is_invisible), "{}: {screen:?}", script.name);
        }
    }
}
