//! Turns signals into messages for the event loop, so that it can put the terminal right before it stops.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, PoisonError};

use super::terminal::Message;

/// The event loop that is running, if one is.
static LISTENER: Mutex<Option<Sender<Message>>> = Mutex::new(None);

/// With `None`, signals have their usual effect again.
pub(super) fn send_to(listener: Option<Sender<Message>>) {
    *LISTENER.lock().unwrap_or_else(PoisonError::into_inner) = listener;
    #[cfg(unix)]
    {
        static STARTED: std::sync::Once = std::sync::Once::new();
        STARTED.call_once(listen);
    }
}

#[cfg(unix)]
fn listen() {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGQUIT, SIGINT, SIGTSTP, SIGCONT])
    else {
        return;
    };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            let message = match signal {
                SIGTSTP => Message::Suspend,
                SIGCONT => Message::Resumed,
                _ => Message::Terminate(signal),
            };
            let listener = LISTENER.lock().unwrap_or_else(PoisonError::into_inner).clone();
            // Between debuggers there is only the shell, which has its own use for Ctrl-C.
            if listener.is_none_or(|listener| listener.send(message).is_err()) && signal != SIGINT {
                take_usual_effect(signal);
            }
        }
    });
}

/// Ends or stops the process, as `signal` would have.
pub(super) fn take_usual_effect(signal: i32) {
    if signal_hook::low_level::emulate_default_handler(signal).is_err() {
        std::process::exit(128 + signal);
    }
}

/// Stops the process until it is told to go on.
pub(super) fn suspend() {
    #[cfg(unix)]
    take_usual_effect(signal_hook::consts::SIGTSTP);
}
