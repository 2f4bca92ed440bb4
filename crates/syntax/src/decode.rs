//! Bytes to text, in whichever encoding an editor saved them.

use encoding_rs::{BIG5, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16, GBK, Big5 or Windows-1252, without a byte order mark and with `\n` for
/// every line ending. It never fails: a stray byte becomes some character outside ASCII.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let text = match std::str::from_utf8(bytes) {
        _ if encoding != UTF_8 => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        Ok(text) => text.to_owned(),
        Err(_) => decode_lines(bytes),
    };
    if text.contains('\r') { text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// UTF-16 without a mark shows in the zero half of each ASCII character.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1024)];
    let zeros = |half: usize| sample.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |a: usize, b: usize| a * 8 > sample.len() && a > b * 4;
    match (zeros(0), zeros(1)) {
        (even, odd) if dominates(odd, even) => UTF_16LE,
        (even, odd) if dominates(even, odd) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Line by line, as a file that has passed through several editors can mix encodings.
fn decode_lines(bytes: &[u8]) -> String {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let legacy = guess_legacy(lines().filter(|line| std::str::from_utf8(line).is_err()));
    // A Chinese character or two can be valid two-byte UTF-8 by chance.
    let convincing = |line: &str| legacy == WINDOWS_1252 || line.chars().any(|c| c.len_utf8() > 2 || c == '\u{a0}');
    let mut text = String::with_capacity(bytes.len());
    for line in lines() {
        match std::str::from_utf8(line) {
            Ok(line) if convincing(line) => text.push_str(line),
            _ => text.push_str(&legacy.decode_without_bom_handling(line).0),
        }
    }
    text
}

/// Picks the encoding whose common characters cover most of the byte pairs.
fn guess_legacy<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let (mut pairs, mut gbk, mut big5) = (0, 0, 0);
    for line in lines {
        let mut bytes = line.iter().copied();
        while let Some(lead) = bytes.find(|byte| !byte.is_ascii()) {
            let pair = (lead, bytes.next().unwrap_or(0));
            pairs += 1;
            // The punctuation and the frequent characters of each.
            gbk += usize::from(matches!(pair, (0xa1..=0xa3 | 0xb0..=0xd7, 0xa1..=0xfe)));
            big5 += usize::from(matches!(pair, (0xa1..=0xc6, 0x40..=0x7e | 0xa1..=0xfe)));
        }
    }
    if gbk.max(big5) * 2 <= pairs {
        WINDOWS_1252
    } else if gbk >= big5 {
        GBK
    } else {
        BIG5
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "wire a; // 显示时钟信号\nwire b;\n";
        let windows = text.replace('\n', "\r\n");
        let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [[b"\xef\xbb\xbf", windows.as_bytes()].concat(), [b"\xff\xfe", &little[..]].concat()];
        for bytes in [little, big, GBK.encode(&windows).0.into_owned()].into_iter().chain(marked) {
            assert_eq!(decode(&bytes), text);
        }
    }

    #[test]
    fn a_big5_character_may_end_in_a_backslash() {
        let text = "`define A 1 // 顯示成功\n";
        let bytes = BIG5.encode(text).0;
        assert!(bytes.ends_with(b"\\\n"));
        assert_eq!(decode(&bytes), text);
    }

    #[test]
    fn a_stray_byte_does_not_swallow_its_neighbour() {
        assert_eq!(decode(b"wire\xa0a; /* caf\xe9*/"), "wire\u{a0}a; /* café*/");
    }
}
