//! Lets a command report and save what it has, and stop its children, on Ctrl-C, SIGTERM or a hangup.

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::Once;
use std::thread::{self, sleep};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::engine::support::stop::REQUESTED;
pub(crate) use crate::engine::support::stop::is_interrupted as is_requested;

const INTERRUPTED: c_int = 130;
/// `timeout` and job schedulers may deliver one signal twice, which must not count as impatience.
const ECHO: Duration = Duration::from_secs(1);
/// A calculus that loops never looks at the request.
const GRACE: Duration = Duration::from_secs(20);

/// From now on a signal only makes [`is_requested`] true. A second one ends the process at once.
pub fn defer() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let signals: Vec<c_int> = [SIGINT, SIGTERM].into_iter().chain(hangup()).collect();
        for signal in &signals {
            let _ = flag::register(*signal, REQUESTED.clone());
        }
        let _ = thread::Builder::new().stack_size(64 << 10).spawn(move || enforce(&signals));
    });
}

fn enforce(signals: &[c_int]) {
    while !is_requested() {
        sleep(Duration::from_millis(200));
    }
    sleep(ECHO);
    for signal in signals {
        let _ = flag::register_conditional_shutdown(*signal, INTERRUPTED, REQUESTED.clone());
    }
    sleep(GRACE);
    let _ = writeln!(io::stderr(), "interrupted, and the work in hand did not end");
    std::process::exit(INTERRUPTED);
}

/// SIGHUP, only if it is known not to be ignored: a handler would undo `nohup`.
#[cfg(target_os = "linux")]
fn hangup() -> Option<c_int> {
    use signal_hook::consts::SIGHUP;
    let ignored = u128::from_str_radix(&super::status::field("SigIgn")?, 16).ok()?;
    (ignored >> (SIGHUP - 1) & 1 == 0).then_some(SIGHUP)
}

#[cfg(not(target_os = "linux"))]
fn hangup() -> Option<c_int> {
    None
}
