//! Turns the bytes of a file, as any editor saves them, into text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are read as
/// Windows-1252: exactly for no-break spaces, and harmlessly in comments.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes)
        .map_or((unmarked_utf16(bytes), 0), |(found, mark)| (Some(found), mark));
    let bytes = &bytes[mark..];
    let text = match encoding {
        Some(utf16) if utf16 != encoding_rs::UTF_8 => {
            utf16.decode_without_bom_handling(bytes).0.into_owned()
        }
        _ => bytes.utf8_chunks().fold(String::new(), |text, chunk| {
            text + chunk.valid() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        }),
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Programs are mostly ASCII, so in UTF-16 many bytes are zero, and on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side: usize| bytes.iter().skip(side).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if bytes.len() % 2 == 1 || 4 * even.abs_diff(odd) < bytes.len().max(1) {
        return None;
    }
    Some(if odd > even { UTF_16LE } else { UTF_16BE })
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "λx. x // é\n";
        let marked = format!("\u{feff}{text}");
        for source in [text, &marked, &text.replace('\n', "\r\n"), &text.replace('\n', "\r")] {
            assert_eq!(decode(source.as_bytes()), text);
            assert_eq!(
                decode(&source.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
                text
            );
            assert_eq!(
                decode(&source.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
                text
            );
        }
        assert_eq!(decode(b"\xce\xbbx.\xa0x // \xe9\n"), "λx.\u{a0}x // é\n");
    }
}
