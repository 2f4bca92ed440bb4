//! The teaching boards, known by their pins.

use super::Role;

/// Each list holds package pins, bit 0 first.
pub struct Board {
    pub name: &'static str,
    pub hertz: f64,
    clock: &'static str,
    /// Red, green, blue, then hsync and vsync.
    vga: [&'static str; 4],
    /// Those that rest low, and those that rest high.
    buttons: [&'static str; 2],
    switches: &'static str,
}

const NEXYS_VGA: [&str; 4] = ["A3 B4 C5 A4", "C6 A5 B6 A6", "B7 C7 D7 D8", "B11 B12"];

const BOARDS: &[Board] = &[
    Board {
        name: "Basys3",
        hertz: 100e6,
        clock: "W5",
        vga: ["G19 H19 J19 N19", "J17 H17 G17 D17", "N18 L18 K18 J18", "P19 R19"],
        buttons: ["U18 T18 W19 T17 U17", ""],
        switches: "V17 V16 W16 W17 W15 V15 W14 W13 V2 T3 T2 R3 W2 U1 T1 R2",
    },
    Board {
        name: "EGO1",
        hertz: 100e6,
        clock: "P17",
        vga: ["F5 C6 C5 B7", "B6 A6 A5 D8", "C7 E6 E5 E7", "D7 C4"],
        buttons: ["R11 R17 R15 V1 U4", "P15"],
        switches: "R1 N4 M4 R2 P2 P3 P4 P5",
    },
    Board {
        name: "Nexys A7",
        hertz: 100e6,
        clock: "E3",
        vga: NEXYS_VGA,
        buttons: ["N17 M18 P17 M17 P18", "C12"],
        switches: "J15 L16 M13 R15 R17 T18 U18 R13 T8 U8 R16 T13 H6 U12 U11 V10",
    },
    Board {
        name: "Nexys4",
        hertz: 100e6,
        clock: "E3",
        vga: NEXYS_VGA,
        buttons: ["E16 F15 T16 R10 V10", "C12"],
        switches: "U9 U8 R7 R6 R5 V7 V6 V5 U4 V2 U2 T3 T1 R3 P3 P4",
    },
    Board {
        name: "Nexys3",
        hertz: 100e6,
        clock: "V10",
        vga: ["U7 V7 N7", "P8 T6 V6", "R7 T7", "N6 P7"],
        buttons: ["B8 A8 C4 C9 D9", ""],
        switches: "T10 T9 V9 M8 N8 U8 V8 T5",
    },
    Board {
        name: "DE0",
        hertz: 50e6,
        clock: "G21",
        vga: ["H19 H17 H20 H21", "H22 J17 K17 J21", "K22 K21 J22 K18", "L21 L22"],
        buttons: ["", "H2 G3 F1"],
        switches: "J6 H5 H6 G4 G5 J7 H7 E3 E4 D2",
    },
    Board {
        name: "DE0-CV",
        hertz: 50e6,
        clock: "M9",
        vga: ["A9 B10 C9 A5", "L7 K7 J7 J8", "B6 B7 A8 A7", "H8 G8"],
        buttons: ["", "U7 W9 M7 M6 P22"],
        switches: "U13 V13 T13 T12 AA15 AB15 AA14 AA13 AB13 AB12",
    },
    Board {
        name: "DE1",
        hertz: 50e6,
        clock: "L1",
        vga: ["D9 C9 A7 B7", "B8 C10 B9 A8", "A9 D11 A10 B10", "A11 B11"],
        buttons: ["", "R22 R21 T22 T21"],
        switches: "L22 L21 M22 V12 W12 U12 U11 M2 M1 L2",
    },
    Board {
        name: "DE1-SoC",
        hertz: 50e6,
        clock: "AF14",
        vga: [
            "A13 C13 E13 B12 C12 D12 E12 F13",
            "J9 J10 H12 G10 G11 G12 F11 E11",
            "B13 G13 H13 F14 H14 F15 G15 J14",
            "B11 D11",
        ],
        buttons: ["", "AA14 AA15 W15 Y16"],
        switches: "AB12 AC12 AF9 AF10 AD11 AD12 AE11 AC9 AD10 AE12",
    },
    Board {
        name: "DE2",
        hertz: 50e6,
        clock: "N2",
        vga: [
            "C8 F10 G10 D9 C9 A8 H11 H12 F11 E10",
            "B9 A9 C10 D10 B10 A10 G11 D11 E12 D12",
            "J13 J14 F12 G12 J10 J11 C11 B11 C12 B12",
            "A7 D8",
        ],
        buttons: ["", "G26 N23 P23 W26"],
        switches: "N25 N26 P25 AE14 AF14 AD13 AC13 C13 B13 A13 N1 P1 P2 T7 U3 U4 V1 V2",
    },
    Board {
        name: "DE2-115",
        hertz: 50e6,
        clock: "Y2",
        vga: [
            "E12 E11 D10 F12 G10 J12 H8 H10",
            "G8 G11 F8 H12 C8 B8 F10 C9",
            "B10 A10 C11 B11 A11 C12 D11 D12",
            "G13 C13",
        ],
        buttons: ["", "M23 M21 N21 R24"],
        switches: "AB28 AC28 AC27 AD27 AB27 AC26 AD26 AB26 AC25 AB25 AC24 AB24 AB23 AA24 AA23 AA22 Y24 Y23",
    },
    Board {
        name: "DE10-Lite",
        hertz: 50e6,
        clock: "P11",
        vga: ["AA1 V1 Y2 Y1", "W1 T2 R2 R1", "P1 T1 P4 N2", "N3 N1"],
        buttons: ["", "B8 A7"],
        switches: "C10 C11 D12 C12 A12 B12 A13 A14 B14 F15",
    },
];

impl Board {
    /// The board that explains the most of these pins, each with whether it is an input. Every package
    /// has pins of the same names, so a few matches prove nothing: it takes both syncs and each colour,
    /// or the clock and two more pins with most of the inputs explained.
    pub fn recognise(pins: &[(&str, bool)], is_quartus: bool) -> Option<&'static Board> {
        let inputs = pins.iter().filter(|(_, input)| *input).count();
        let evidence = |board: &Board| {
            let roles: Vec<Role> = pins.iter().filter_map(|&(pin, input)| board.role(pin, input)).collect();
            let has_vga = roles.contains(&Role::Hsync)
                && roles.contains(&Role::Vsync)
                && board.vga[..3]
                    .iter()
                    .all(|colour| pins.iter().any(|(pin, _)| colour.split(' ').any(|own| own == *pin)));
            let explained = pins.iter().filter(|&&(pin, input)| input && board.role(pin, input).is_some()).count();
            let has_clock = roles.contains(&Role::Clock) && roles.len() >= 3 && 2 * explained > inputs;
            (has_vga || has_clock).then_some(roles.len())
        };
        // Terasic's boards are the ones with Intel's chips. In reverse, so that the first of equals wins.
        let boards = BOARDS.iter().rev().filter(|board| board.name.starts_with("DE") == is_quartus);
        let candidates = boards.filter_map(|board| Some((evidence(board)?, board)));
        candidates.max_by_key(|&(count, _)| count).map(|(_, board)| board)
    }

    pub fn role(&self, pin: &str, input: bool) -> Option<Role> {
        let place = |list: &str| list.split(' ').position(|known| known == pin).map(|at| at as u8);
        if input {
            let button = |idle: bool| place(self.buttons[usize::from(idle)]).map(|_| Role::Button { idle });
            let clock = place(self.clock).map(|_| Role::Clock);
            clock.or(button(false)).or(button(true)).or(place(self.switches).map(Role::Switch))
        } else {
            let [red, green, blue, sync] = self.vga.map(place);
            let sync = sync.map(|at| if at == 0 { Role::Hsync } else { Role::Vsync });
            red.map(Role::Red).or(green.map(Role::Green)).or(blue.map(Role::Blue)).or(sync)
        }
    }
}
