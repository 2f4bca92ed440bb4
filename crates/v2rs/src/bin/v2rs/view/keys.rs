//! The keys that can work an input, by name.

use std::str::FromStr;

use minifb::Key::{self, *};

pub const RESET: Key = R;
pub const PAUSE: Key = Space;
pub const NEXT_FRAME: Key = N;
pub const QUIT: Key = Escape;

pub const ARROWS: [Key; 5] = [Up, Down, Left, Right, Enter];
/// In the order that buttons get them.
pub const LETTERS: [Key; 24] = [A, S, D, F, G, H, J, K, L, Q, W, E, T, Y, U, I, O, P, Z, X, C, V, B, M];
/// In the order that switches get them.
pub const NUMBERS: [Key; 22] =
    [Key0, Key1, Key2, Key3, Key4, Key5, Key6, Key7, Key8, Key9, F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12];

pub fn name(key: Key) -> String {
    format!("{key:?}").trim_start_matches("Key").to_owned()
}

/// `w=up`: a key and the input that it works.
#[derive(Clone, Debug)]
pub struct Binding {
    pub key: Key,
    pub pin: String,
}

impl FromStr for Binding {
    type Err = String;

    fn from_str(text: &str) -> Result<Binding, String> {
        let (key, pin) = text.split_once('=').ok_or("expected KEY=PIN, such as w=up")?;
        let mut known =
            ARROWS.into_iter().chain(LETTERS).chain(NUMBERS).chain([Tab, Backspace, RESET, PAUSE, NEXT_FRAME]);
        let unknown = || {
            format!(
                "`{key}` is not a letter, a digit, f1 to f12, up, down, left, right, enter, space, tab or backspace"
            )
        };
        Ok(Binding {
            key: known.find(|&known| name(known).eq_ignore_ascii_case(key)).ok_or_else(unknown)?,
            pin: pin.into(),
        })
    }
}
