/* Where frames begin and end, and the findings about their bytes. */
#include "tests/support/frames.h"
#include "tests/support/script.h"

/* clang-format off */
static const test_case good_frames[] = {
    {"a prefix that XORs to zero does not end the frame",
     "0 > A6 01 00 00 00 04 01 A2 00; 30 > 00; 70 < [21 01 A2 'V2!']" LATER, "", .frames = "good:10 good:11"},
    {"header bytes may be data",
     "0 > [A6 01 FD A6]; 40 <" ACK "; 100 > [A6 01 44 21 25]; 140 <" ACK LATER, "",
     .frames = "good:10 good:9 good:11 good:9"},
    {"header bytes may be monitor IDs",
     "0 > [A6 21 19]; 40 < [21 21 19 02]; 100 > [A6 A6 19]; 140 < [21 A6 19 02]" LATER, "", .pairs = "2>1:40 4>3:40"},
    {"0D may be a PD monitor ID and data",
     "0 > [A8 0D 73 20 0D]; 40 < [25 0D 2B 20 0D]" LATER, "", "Set brightness: 13", .frames = "good:8 good:8"},
    {"the longest frame has 36 data bytes",
     "0 > [A6 01 A1 01]; 40 < [21 01 A1 '0123456789abcdefghijklmnopqrstuvwxyz']" LATER, "", .frames = "good:10 good:44"},
    {"a pause under 500 ms does not split a frame, whose time is its last byte's",
     "0 > A6 01 00 00; 490 > 00 03 01 19 BC; 530 <" POWER_IS_ON LATER, "", .pairs = "2>1:40"},
    {"the header byte gives the direction on a shared wire",
     "0 =" GET_POWER "; 40 =" POWER_IS_ON LATER, "", .pairs = "2>1:40", .routes = TEST_SERIAL | TEST_BYTEWISE},
};

static const test_case bad_trailers[] = {
    {"a wrong checksum is named, and the frame is still decoded",
     OPENING "300 > A6 01 00 00 00 04 01 18 02 BB" LATER, "bad-checksum@3:controller",
     "\"Set power state: On\" ends in BB, should be B8.|Send A6 01 00 00 00 04 01 18 02 B8.|checksum=BB, should be B8 !"},
    {"a sum", OPENING "300 > A6 01 00 00 00 03 01 19 C4" LATER, "bad-checksum@3:controller", "is the sum"},
    {"a checksum without the header",
     OPENING "300 > A6 01 00 00 00 03 01 19 1A" LATER, "bad-checksum@3:controller", "leaves out the header"},
    {"the checksum of monitor 1",
     OPENING "300 > A6 02 00 00 00 03 01 19 BC" LATER, "bad-checksum@3:controller", "fits monitor ID 1"},
    {"one wrong bit on a serial line may be noise",
     OPENING "300 >" GET_POWER "; 340 < 21 01 00 00 04 01 19 02 3F" LATER, "bad-checksum@4:display", "noise",
     .routes = TEST_SERIAL},
    {"a damaged frame gets one finding, not a cascade",
     OPENING "300 > A6 00 00 00 00 04 01 77 FF 01" LATER, "bad-checksum@3:controller"},
    {"a checksum that is a header byte starts nothing",
     OPENING "300 >" POWER_ON "; 340 < 21 01 00 00 04 01 00 01 25; 400 >" POWER_ON "; 440 <" ACK LATER,
     "bad-checksum@4:display", .frames = "good:9 good:9 good:10 trailer:9 good:10 good:9"},
    {"a line ending after a wrong checksum is junk of its own",
     OPENING "300 > A6 01 00 00 00 03 01 19 00 0D 0A" LATER, "bad-checksum@3:controller stray-bytes@4:controller"},
    {"LF for CR", PD_OPENING "600 > A8 07 01 00 73 5D 01 0A" LATER, "bad-delimiter@3:controller",
     "\"Set power state: On\" ends in 0A, should be 0D. The line ending is LF"},
};

static const test_case bad_lengths[] = {
    {"one too high is the N + 3 misreading",
     OPENING "300 > A6 01 00 00 00 04 01 19 BB; 340 <" POWER_IS_ON LATER, "bad-length@3:controller",
     "\"Get power state\" has length byte 04, should be 03.|N + 3", "2>1:40 4>3:40"},
    {"one too low", OPENING "300 > A6 01 00 00 00 03 01 18 02 BF" LATER, "bad-length@3:controller", "should be 04"},
    {"the whole frame counted", OPENING "300 > A6 01 00 00 00 09 01 19 B6" LATER, "bad-length@3:controller",
     "counts the whole frame"},
    {"a PD length that counts the header",
     PD_OPENING "600 > A8 08 01 00 73 5D 01 0D" LATER, "bad-length@3:controller", "counts the whole frame"},
    {"a PD frame cut at a 0D in its data looks like a wrong length, and the message says so",
     PD_OPENING "600 > A8 07 01 00 73 20 0D" LATER, "bad-length@3:controller", "cut at a 0D|!counts the whole"},
    {"an impossible length swallows nothing",
     OPENING "300 > A6 01 00 00 00 FF 01 19 BC; 900 >" GET_VOLUME "; 940 <" VOLUME_IS_22 LATER,
     "bad-length@3:controller", .frames = "good:9 good:9 length:9 good:9 good:10"},
    {"a length of zero", OPENING "300 > A6 01 00 00 00 00 01 19 BF" LATER, "bad-length@3:controller"},
    {"the next header shows the real end",
     "0 > A6 01 00 00 00 04 01 19 BB" GET_POWER, "bad-length@1:controller", .frames = "length:9 good:9",
     .routes = TEST_UNTIMED | TEST_BYTEWISE},
};

static const test_case cut_frames[] = {
    {"silence ends a frame", OPENING "300 > A6 01 00 00 00 05 01 44" LATER, "truncated@3:controller",
     "stops after 8 bytes of 11."},
    {"the next frame ends a frame, and need not wait for it",
     OPENING "300 > A6 01 00 00 00 04 01; 400 >" POWER_ON "; 440 <" ACK LATER, "truncated@3:controller",
     .pairs = "2>1:40 5>4:40"},
    {"the rest of a frame after 500 ms is junk",
     OPENING "300 > A6 01 00 00 00; 900 > 03 01 19 BC" LATER, .frames = "good:9 good:9 cut:5 stray:4"},
    {"a fresh start after 500 ms ends a frame that the new bytes would complete",
     OPENING "300 > A6 03 00 00 00 03 01; 800 >" GET_POWER "; 840 <" POWER_IS_ON LATER, "truncated@3:controller"},
    {"a cut at the first 00", OPENING "300 > A6 01" LATER, "truncated@3:controller",
     "A request stops after 2 bytes. It was cut at the first 00"},
    {"a PD cut at the first 00", PD_OPENING "600 > A8 07 01" LATER, "truncated@3:controller", "cut at the first 00"},
    {"a cut at a 0D", OPENING "300 > A6 02 00 00 00 07 01 AC 0D" LATER, "truncated@3:controller", "cut at a 0D"},
    {"the same cut for monitor 1, where the 0D fits as a checksum",
     OPENING "300 > A6 01 00 00 00 07 01 AC 0D" LATER, "bad-length@3:controller", "cut at a 0D"},
    {"no checksum", OPENING "300 > A6 01 00 00 00 04 01 18 02" LATER, "truncated@3:controller", "left out"},
    {"a cut reply still answers", OPENING "300 >" GET_VOLUME "; 340 < 21 01 00 00 05 01 45 16" LATER,
     "truncated@4:display", "Volume: 22", "2>1:40 4>3:40"},
    {"a PD frame does not borrow the next one's delimiter",
     "0 < 25 0C 01 00 72 A1" PD_ACK, "truncated@1:display", .frames = "cut:6 good:7",
     .routes = TEST_UNTIMED | TEST_BYTEWISE},
    {"a frame cut by the end of the capture is nobody's fault", OPENING "300 > A6 01 00 00; 700 =wait", "",
     .frames = "good:9 good:9 cut:4"},
    {"input without times has no such excuse", "0 > A6 01 00 00", "truncated@1:controller", .routes = TEST_UNTIMED},
};

static const test_case junk[] = {
    {"a line ending", OPENING "300 >" POWER_ON " 0D 0A; 340 <" ACK LATER, "stray-bytes@4:controller",
     "2 stray bytes: 0D 0A. The sender adds a line ending", "2>1:40 5>3:40"},
    {"a request sent as UTF-8", OPENING "300 > C2" PD_POWER_ON "; 340 <" PD_ACK LATER, "mangled-bytes@3:controller",
     "encoded as UTF-8", .routes = TEST_TCP},
    {"noise on a serial line", OPENING "300 < 00 FF 00" LATER, "stray-bytes@3:line", "powering up",
     .routes = TEST_SERIAL},
    {"TCP invents no bytes", OPENING "300 < 00 FF 00" LATER, "stray-bytes@3:display", .routes = TEST_TCP},
    {"a long run suggests the baud rate", OPENING "300 < 80 F8 00 78 FE 80 78 00" LATER, "stray-bytes@3:line",
     "9600 8N1", .routes = TEST_SERIAL},
    {"header bytes amid noise make no frame", OPENING "300 < FF 21 7E A6 25 F0 A8" LATER,
     .frames = "good:9 good:9 stray:7"},
    {"a request's header on the display's wire does not accuse the controller", OPENING "300 < A6" LATER,
     "stray-bytes@3:line", .routes = TEST_SERIAL},
    {"nor does a spoiled request to monitor 33, which holds a reply's header, accuse the display",
     OPENING "300 > A6 21 01 00 00 04 01 44 13 D5" LATER, "truncated@3:controller stray-bytes@4:controller",
     .routes = TEST_TCP},
    {"nor does a byte that turns a PD reply into a request of no type",
     PD_OPENING "600 >" PD_POWER_ON "; 640 < 25 A8 06 01 00 2B 5D 0D" LATER,
     "truncated@4:display stray-bytes@5:line no-reply@3:line", .routes = TEST_SERIAL},
    {"noise does not cost the next frame", OPENING "300 >" GET_POWER "; 340 < FF 21" POWER_IS_ON LATER,
     .pairs = "2>1:40 5>3:40"},
    {"the tail of a frame at the start is the capture's doing",
     "0 < 19 02 3E; 100 >" GET_POWER "; 140 <" POWER_IS_ON LATER, "stray-bytes@1:capture", "middle of a frame"},
    {"hex text says what it spells", OPENING "300 > 'A601000000030119BC'" LATER, "text-not-binary@3:controller",
     "\"Get power state\" was sent as the characters"},
    {"spaced hex text with a line ending",
     OPENING "300 > 'a6 01 00 00 00 04 01 18 02 b8' 0D 0A" LATER, "text-not-binary@3:controller", "Set power state: On"},
    {"escapes", OPENING "300 > '\\xA6\\x01\\x00\\x00\\x00\\x03\\x01\\x19\\xBC'" LATER, "text-not-binary@3:controller"},
    {"a C array", OPENING "300 > '{0xA6, 0x01, 0x00, 0x00, 0x00, 0x03, 0x01, 0x19, 0xBC}'" LATER,
     "text-not-binary@3:controller"},
    {"percent signs, which are PD header bytes", OPENING "300 > '%A8%07%01%00%73%5D%01%0D'" LATER,
     "text-not-binary@3:controller", "Set power state: On"},
    {"hex text with a wrong length byte is one finding",
     OPENING "300 > 'A6 01 00 00 00 03 01 18 02 BF' 0D" LATER, "text-not-binary@3:controller"},
    {"hex text twice in one write is two findings",
     OPENING "300 > 'A601000000030119BCA601000000030119BC'" LATER,
     "text-not-binary@3:controller text-not-binary@4:controller"},
    {"hex text may open a connection", "0 > 'A601000000030119BC'" LATER, "text-not-binary@1:controller"},
    {"a Philips frame", OPENING "300 > 05 01 A2 00 A6" LATER, "foreign-protocol@3:controller", "wrong one"},
    {"Philips frames with a group, back to back", OPENING "300 > 06 01 00 18 02 1D; 400 > 05 01 00 19 1D" LATER,
     "foreign-protocol@3:controller foreign-protocol@4:controller"},
    {"a Philips frame with a line ending", OPENING "300 > 05 01 A2 00 A6 0D 0A" LATER,
     "foreign-protocol@3:controller stray-bytes@4:controller"},
    {"a Philips frame before a good one", OPENING "300 > 04 01 19 1C; 400 >" GET_POWER "; 440 <" POWER_IS_ON LATER,
     "foreign-protocol@3:controller", .pairs = "2>1:40 5>4:40"},
};

static const test_case fixed_bytes[] = {
    {"category", OPENING "300 > A6 01 01 00 00 03 01 19 BD; 340 <" POWER_IS_ON LATER, "bad-fixed-field@3:controller",
     "01 in its category byte at offset 2, should be 00"},
    {"page", OPENING "300 > A6 01 00 01 00 03 01 19 BD; 340 <" POWER_IS_ON LATER, "bad-fixed-field@3:controller",
     "page byte", .rule = "nsd"},
    {"the page is free on tbx", OPENING "300 > A6 01 00 01 00 03 01 19 BD; 340 <" POWER_IS_ON LATER, "", .rule = "tbx"},
    {"the function byte is free", OPENING "300 > A6 01 00 00 07 03 01 19 BB; 340 <" POWER_IS_ON LATER, ""},
    {"control, in a reply", OPENING "300 >" GET_POWER "; 340 < 21 01 00 00 04 00 19 02 3F" LATER,
     "bad-fixed-field@4:display", "data control byte"},
    {"a request's reserved data", OPENING "300 > [A6 01 AC 0D 09 01 00]; 340 <" ACK LATER,
     "bad-fixed-field@3:controller", "09 in its reserved byte at offset 9|Send A6 01 00 00 00 07 01 AC 0D 00 00 00 00.", .rule = "nsd"},
    {"a report's reserved data is free", OPENING "300 > [A6 01 AD]; 340 < [21 01 AD 0D 00 01 00]" LATER, ""},
    {"the PD type", PD_OPENING "600 > [A8 01 53 5D 01]; 640 <" PD_ACK LATER, "bad-fixed-field@3:controller",
     "73 (set) or 67 (get)"},
    {"the PD reserved byte counts only in a request",
     PD_OPENING "600 > A8 07 01 01 73 5D 01 0D; 640 < 25 06 01 01 2B 5D 0D" LATER, "bad-fixed-field@3:controller"},
    {"wrong fixed bytes and a wrong checksum make junk", OPENING "300 > A6 01 00 00 00 03 02 19 BC" LATER,
     .says = "too badly damaged", .frames = "good:9 good:9 stray:9"},
};
/* clang-format on */

TEST_CASES(good_frames_are_found_by_content, good_frames, TEST_ANY_TIMED)
TEST_CASES(wrong_trailers_are_explained, bad_trailers, TEST_ANY_TIMED)
TEST_CASES(wrong_lengths_are_explained, bad_lengths, TEST_ANY_TIMED)
TEST_CASES(cut_frames_are_explained, cut_frames, TEST_ANY_TIMED)
TEST_CASES(junk_is_told_apart, junk, TEST_ANY_TIMED)
TEST_CASES(fixed_bytes_are_checked, fixed_bytes, TEST_ANY_TIMED)

static int pick(GRand *random, size_t count)
{
    return g_rand_int_range(random, 0, (int)count);
}

/* Frames and junk, half of them with a byte changed or their end cut off. */
static GByteArray *random_burst(GRand *random)
{
    static const char *const pieces[] = {
        GET_POWER,
        VOLUME_IS_22,
        ACK,
        "[A6 21 A2 00]",
        "[21 01 A1 'NSD-5503']",
        PD_ACK,
        "[A8 0D 73 20 0D]",
        "A6 21 25",
        "00 FF",
        "0D 0A",
        "05 01 A2 00 A6",
        PH_GET_POWER,
        PH_POWER_IS_ON,
        "{01 00 06}",
        "C2 A6 01 00 00 00 03 01 19 C2 BC",
        "A6 01 03 01 19 BC",
        "A6 01 00 00 00 04 01 44 0D 0A EC",
        "96 FF FF FF",
        "'A6 01 00 00 00 03 01 19 BC'",
    };
    GByteArray *burst = g_byte_array_new();

    for (int count = 1 + pick(random, 4); count; count--) {
        g_autoptr(GByteArray) piece = test_bytes(pieces[pick(random, G_N_ELEMENTS(pieces))]);
        int damage = pick(random, 4);
        int at = pick(random, piece->len);

        if (damage == 0)
            piece->data[at] = (uint8_t)pick(random, 256);
        g_byte_array_append(burst, piece->data, damage == 1 ? (unsigned)at + 1 : piece->len);
    }
    return burst;
}

/* Feeds the session of `seed` in pieces of at most `longest` bytes. */
static test_recorder *play_split(uint32_t seed, sicp_medium medium, size_t longest)
{
    static const int pauses[] = {0, 10, 40, 300, 600, 6000};
    g_autoptr(GRand) session = g_rand_new_with_seed(seed);
    g_autoptr(GRand) splits = g_rand_new_with_seed(seed + 1);
    test_recorder *recorder = test_recorder_new(NULL, medium);
    sicp_stream *stream = sicp_stream_open(recorder->analyzer, medium, NULL, "line", 0);
    GByteArray *fed[] = {g_byte_array_new(), g_byte_array_new()};
    sicp_time time = 0;

    for (unsigned i = 0; i < 12; i++) {
        g_autoptr(GByteArray) burst = random_burst(session);
        sicp_wire wire = (sicp_wire)pick(session, 2);

        time += pauses[pick(session, G_N_ELEMENTS(pauses))] * SICP_MILLISECOND;
        g_byte_array_append(fed[wire], burst->data, burst->len);
        for (size_t at = 0, size; at < burst->len; at += size) {
            sicp_stamp stamp = test_recorder_stamp(recorder, time);

            size = longest ? 1 + (size_t)pick(splits, MIN(longest, burst->len - at)) : burst->len;
            sicp_stream_feed(stream, wire, &stamp, burst->data + at, size);
        }
    }
    test_recorder_finish(recorder);
    for (unsigned wire = 0; wire < G_N_ELEMENTS(fed); wire++) {
        ck_assert_uint_eq(recorder->bytes[wire]->len, fed[wire]->len);
        ck_assert(!fed[wire]->len || !memcmp(recorder->bytes[wire]->data, fed[wire]->data, fed[wire]->len));
        g_byte_array_unref(fed[wire]);
    }
    return recorder;
}

START_TEST(any_split_gives_the_same_results_and_keeps_every_byte)
{
    for (uint32_t seed = 0; seed < 250; seed++) {
        g_autoptr(test_recorder) whole = play_split(seed, (sicp_medium)_i, 0);

        for (size_t longest = 1; longest < 30; longest *= 5) {
            g_autoptr(test_recorder) split = play_split(seed, (sicp_medium)_i, longest);

            ck_assert_str_eq(split->frames->str, whole->frames->str);
            ck_assert_str_eq(split->pairs->str, whole->pairs->str);
            ck_assert_str_eq(split->findings->str, whole->findings->str);
        }
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("framing", &tests);

    add_table_test(tests, good_frames_are_found_by_content, good_frames);
    add_table_test(tests, wrong_trailers_are_explained, bad_trailers);
    add_table_test(tests, wrong_lengths_are_explained, bad_lengths);
    add_table_test(tests, cut_frames_are_explained, cut_frames);
    add_table_test(tests, junk_is_told_apart, junk);
    add_table_test(tests, fixed_bytes_are_checked, fixed_bytes);
    tcase_add_loop_test(tests, any_split_gives_the_same_results_and_keeps_every_byte, 0,
                        SICP_MEDIUM_UNTIMED + 1);
    return suite;
}
