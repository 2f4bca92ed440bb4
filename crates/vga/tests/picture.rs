//! Picture files, resizing, comparing and memory files.

use v2rs_vga::{Animation, MemoryFormat, Picture, PictureError, PixelFormat};

fn picture(width: u32, pixels: &[u32]) -> Picture {
    Picture::from_fn(width, pixels.len() as u32 / width, |x, y| pixels[(y * width + x) as usize])
}

fn sample() -> Picture {
    picture(2, &[0xff0000, 0x00ff00, 0x0000ff, 0x112288])
}

#[test]
fn png_round_trips_and_damage_is_an_error() {
    let bytes = sample().to_png().unwrap();
    assert_eq!(Picture::decode(&bytes).unwrap(), sample());
    assert!(matches!(Picture::decode(&bytes[..50]), Err(PictureError::Decode { format: "PNG", .. })));
    assert!(matches!(Picture::decode(b"GIF89a"), Err(PictureError::UnknownFormat)));
}

/// ImageMagick wrote these: red, green, blue and white quarters of 16x16 pixels.
#[test]
fn jpeg_and_bmp_are_read() {
    let expected = picture(2, &[0xff0000, 0x00ff00, 0x0000ff, 0xffffff]);
    for bytes in [&include_bytes!("data/quarters.jpg")[..], include_bytes!("data/quarters.bmp")] {
        let small = Picture::decode(bytes).unwrap().resized(2, 2).unwrap();
        let hex = |picture: &Picture| picture.to_memory(PixelFormat::RGB444, MemoryFormat::Hex);
        assert_eq!(hex(&small), hex(&expected));
        assert!(Picture::decode(&bytes[..60]).is_err());
    }
}

#[test]
fn resizing_takes_the_mean_of_an_area() {
    assert_eq!(picture(3, &[0, 90, 180]).resized(2, 1).unwrap().pixels(), [30, 150]);
    assert_eq!(picture(1, &[7]).resized(2, 2).unwrap().pixels(), [7; 4]);
    assert!(matches!(sample().resized(0, 5), Err(PictureError::Size(0, 5))));
}

#[test]
fn a_mismatch_has_a_count_a_box_and_an_image() {
    assert_eq!(sample().compare(&sample()), None);
    let mismatch = picture(3, &[0; 9]).compare(&picture(3, &[0, 0, 0, 0, 0, 1, 0, 1, 0])).unwrap();
    assert_eq!(mismatch.to_string(), "2 pixels differ, from (1, 1) to (2, 2)");
    assert_eq!((mismatch.image.pixel(2, 1), mismatch.image.pixel(1, 1)), (Some(0xff00ff), Some(0)));
    let mismatch = picture(1, &[0]).compare(&picture(2, &[0, 0])).unwrap();
    assert_eq!(mismatch.to_string(), "the picture is 2x1, not 1x1; 1 pixel differs, at (1, 0)");
}

#[test]
fn memory_files_have_their_vendors_form() {
    let text = |format: &str, file| sample().to_memory(format.parse().unwrap(), file);
    assert_eq!(
        text("444", MemoryFormat::Coe),
        "memory_initialization_radix=16;\nmemory_initialization_vector=\nF00,\n0F0,\n00F,\n128;\n"
    );
    assert_eq!(
        text("111", MemoryFormat::Mif),
        "WIDTH=3;\nDEPTH=4;\nADDRESS_RADIX=UNS;\nDATA_RADIX=HEX;\nCONTENT BEGIN\n0 : 4;\n1 : 2;\n2 : 1;\n3 : 1;\nEND;\n"
    );
    assert_eq!(text("RGB565", MemoryFormat::Hex), "F800\n07E0\n001F\n1111\n");
    assert_eq!(text("332", MemoryFormat::Hex), "E0\n1C\n03\n06\n");
    assert_eq!(text("888", MemoryFormat::Hex), "FF0000\n00FF00\n0000FF\n112288\n");
    assert!("909".parse::<PixelFormat>().is_err());
}

#[test]
fn words_turn_back_into_a_picture() {
    let from = |words: &[u32]| Picture::from_words(words, PixelFormat::RGB444, 2, 2);
    assert_eq!(from(&[0xf00, 0x0f0, 0x00f, 0x128, 0]).unwrap(), sample());
    assert!(matches!(from(&[0; 3]), Err(PictureError::WordCount { words: 3, .. })));
    assert!(matches!(from(&[1; 5]), Err(PictureError::WordCount { words: 5, .. })));
    assert!(matches!(from(&[0, 0x1000, 0, 0]), Err(PictureError::WordWidth { address: 1, .. })));
}

#[test]
fn a_gif_keeps_its_colours_and_its_time() {
    let mut animation = Animation::new(Vec::new(), 2, 2).unwrap();
    for _ in 0..4 {
        animation.push(&sample(), 0.025).unwrap();
    }
    let bytes = animation.finish().unwrap();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames: Vec<_> = options.read_info(&bytes[..]).unwrap().into_iter().map(Result::unwrap).collect();
    assert_eq!((frames.len(), frames.iter().map(|frame| frame.delay).sum()), (4, 10u16));
    assert_eq!(frames[3].buffer[12..], [0x11, 0x22, 0x88, 0xff]);
}
