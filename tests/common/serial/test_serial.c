/* Serial records, their events, and what two adapters do to the order of bytes. */
#include "tests/support/frames.h"
#include "tests/support/script.h"

/* clang-format off */
static const test_case events[] = {
    {"only the controller's wire", "0 =event event=start wires=controller; 10 >" GET_POWER "; 60 >" GET_POWER LATER, ""},
    {"only the display's wire", "0 =event event=start wires=display; 1000 <" ACK "; 3000 <" ACK LATER, ""},
    {"one wire still shows damage and PD pacing",
     "0 =event event=start wires=controller; 10 >" PD_POWER_ON "; 60 > A8 07 01 00 73 5D 01 0A" LATER,
     "bad-delimiter@2:controller short-interval@2:controller"},
    {"two wires, one of them silent", "0 =event event=start wires=controller,display; 10 >" GET_POWER LATER,
     "no-reply@1:display"},
    {"one wire that carries both", "0 =event event=start wires=both; 10 =" GET_POWER LATER, "no-reply@1:display"},
    {"nobody is blamed while the display's adapter is out",
     OPENING "100 >" GET_POWER "; 120 < 21 01 00; 121 <event event=unplugged; 200 >" GET_POWER
     "; 3000 <event event=replugged; 4000 >" GET_VOLUME LATER, "capture-gap@0:capture no-reply@6:display",
     "may lack bytes from the display: the adapter was unplugged"},
    {"nor while the controller's is",
     OPENING "100 >event event=unplugged; 9000 <" ACK "; 9500 >event event=replugged; 9520 <" ACK "; 19000 <" ACK LATER,
     "capture-gap@0:capture unexpected-reply@5:display"},
    {"nor for what passed while the computer slept",
     OPENING "100 >" GET_POWER "; 110 =event event=asleep; 9000 =event event=awake; 9010 <" ACK "; 9900 >" GET_VOLUME
     LATER, "capture-gap@0:capture no-reply@5:display", "the recording computer went to sleep"},
    {"waking does not bring back a wire that was never tapped",
     "0 =event event=start wires=controller; 10 =event event=asleep; 900 =event event=awake; 950 >" GET_POWER LATER,
     "capture-gap@0:capture"},
    {"a rotated file says which wires are in", "0 =event event=resume wires=controller; 10 >" GET_POWER LATER, ""},
    {"a request just before a stop is not judged by the next recording",
     OPENING "100 >" GET_POWER "; 200 =event event=stop; 9000 =event event=start wires=both; 9010 <" ACK LATER, ""},
    {"a dropped checksum of 11 is no flow control",
     OPENING "100 >" GET_POWER "; 140 < 21 01 00 00 04 01 35 01; 150 <event event=dropped count=1" LATER,
     "capture-gap@0:capture"},
    {"bytes that the recorder dropped", OPENING "100 >" GET_POWER "; 140 <event event=dropped count=9" LATER,
     "capture-gap@0:capture", "lacks 9 bytes from the display: the recorder"},
    {"a line of a log that cannot be read, time and all", OPENING "40 =event event=unreadable; 30040 <" POWER_IS_ON LATER,
     "capture-gap@0:capture", "part of the log could not be read"},
    {"a reply may seem late only because a retry was dropped",
     OPENING "100 >" GET_POWER "; 700 >event event=dropped; 740 <" POWER_IS_ON LATER, "capture-gap@0:capture"},
    {"or was sent while the controller's adapter was out",
     OPENING "100 >" GET_POWER "; 200 >event event=unplugged; 720 >event event=replugged; 740 <" POWER_IS_ON LATER,
     "capture-gap@0:capture"},
    {"a gap before the request does not excuse a late reply",
     OPENING "100 >event event=dropped; 100 >" GET_POWER "; 800 <" POWER_IS_ON LATER,
     "capture-gap@0:capture late-reply@4:display"},
    {"damage beside a line error is the line's",
     OPENING "100 >" GET_POWER "; 140 <event event=line-error kind=framing count=2; 140 < 21 01 00 00 04 01 19 02 00"
     LATER, "line-error@0:line bad-checksum@4:line", "2 framing or parity errors|may be blameless"},
    {"a line error does not excuse the other wire",
     OPENING "100 <event event=line-error kind=framing; 120 > A6 01 00 00 00 03 01 19 00" LATER,
     "line-error@0:line bad-checksum@3:controller"},
    {"nor a frame whose checksum is right",
     OPENING "100 >event event=line-error kind=break; 120 > [A6 01 18 07]; 160 <" ACK LATER,
     "line-error@0:line bad-value@3:controller", "1 break", .rule = "nsd"},
    {"an overrun is the capture's",
     OPENING "100 >" GET_POWER "; 140 < 21 01; 141 <event event=line-error kind=overrun; 141 < 02 3E" LATER,
     "line-error@0:capture", "overrun"},
    {"an unknown PD Set that a gap cuts short", "0 > A8 07 01 00 73 77; 1 >event event=dropped" LATER,
     "capture-gap@0:capture"},
    {"unknown events and keys are passed over",
     "0 =event colour=red; 0 =event event=dance count=x; 0 =event event=start version=9;" OPENING "100 =event ", ""},
};

static const test_case adapters[] = {
    {"swapped adapters change no verdict",
     "0 <" GET_POWER "; 40 >" POWER_IS_ON "; 100 <" POWER_ON " 0D 0A; 140 >" ACK LATER, "stray-bytes@4:controller",
     .pairs = "2>1:40 5>3:40"},
    {"a reply delivered before the end of its request",
     OPENING "1000 > A6 01 00 00 00; 1005 <" POWER_IS_ON "; 1016 > 03 01 19 BC" LATER, "", .pairs = "2>1:40 4>3:0"},
    {"a reply delivered before all of its request", OPENING "1000 <" POWER_IS_ON "; 1010 >" GET_POWER LATER, "",
     .pairs = "2>1:40 4>3:0"},
    {"but not long before", OPENING "1000 <" POWER_IS_ON "; 1030 >" GET_POWER LATER,
     "unexpected-reply@3:display no-reply@4:display"},
    {"a request delivered just before the reply that freed it",
     "0 >" GET_POWER "; 50 >" GET_VOLUME "; 55 <" POWER_IS_ON "; 90 <" VOLUME_IS_22 LATER, "", .pairs = "2>1:55 4>3:40"},
    {"a repeat delivered just before the slow reply that it followed",
     "0 >" POWER_ON "; 496 >" POWER_ON "; 497 <" ACK "; 540 <" ACK LATER, "", .pairs = "2>1:497 4>3:44"},
    {"a request delivered just before a damaged reply, which takes longer to tell",
     "0 >" GET_POWER "; 50 >" GET_VOLUME "; 55 < 21 01 00 00 04 01 19 02 00; 90 <" VOLUME_IS_22 LATER,
     "bad-checksum@2:display"},
    {"a spoiled reply delivered before its request",
     OPENING "1000 < 20 01 00 00 04 01 19 02 3E; 1005 >" GET_POWER "; 1050 >" GET_VOLUME "; 1090 <" VOLUME_IS_22 LATER,
     "stray-bytes@4:line no-reply@3:line"},
    {"a refusal delivered before the junk that it refuses",
     OPENING "1000 <" NAV "; 1005 > A6 01 00 20 00 03 01 AD 08" LATER, "stray-bytes@3:line refused@4:controller"},
    {"the refusal of junk is not taken for the answer to the request just after it",
     OPENING "1000 > A6 01 00 20 00 03 01 AD 08; 1040 <" NAV "; 1050 >" POWER_ON "; 1090 <" ACK LATER,
     "stray-bytes@3:line refused@4:controller", .pairs = "2>1:40 6>5:40"},
    {"a reply ahead of its request is not taken for an answer to a broadcast",
     "0 > [A6 00 18 02]; 100 <" ACK "; 105 >" POWER_ON LATER, "", .pairs = "3>2:0"},
    {"a late reply is not taken for the answer to the request just after it",
     "0 >" POWER_ON "; 700 <" ACK "; 710 >" SET_VOLUME "; 750 <" ACK LATER, "late-reply@2:display",
     .pairs = "2>1:700 4>3:40"},
};
/* clang-format on */

TEST_CASES(events_change_what_can_be_judged, events, TEST_SERIAL | TEST_BYTEWISE)
TEST_CASES(adapters_do_not_make_faults, adapters, TEST_SERIAL | TEST_BYTEWISE)

#define BYTES_TAG "00 0C 00 0C 'sicp.serial' 00"
#define RTAC(event) "00 00 00 00 00 00 00 00" event "00 00 00"

static const struct {
    int link_type;
    const char *packet;
    const char *data; /* NULL if it is no serial record */
    sicp_wire wire;
    sicp_serial_type type;
} records[] = {
    {252, BYTES_TAG "00 23 00 04 00 00 00 01 00 00 00 00 'ab'", "ab", SICP_WIRE_DISPLAY},
    {252, BYTES_TAG "00 23 00 04 FF FF FF FF 00 00 00 00 'ab'", "ab", SICP_WIRE_BOTH},
    {252, "00 63 00 04 'what'" BYTES_TAG "00 00 00 00 'ab'", "ab", SICP_WIRE_BOTH},
    {252, "00 0C 00 0C 'sicp.event' 00 00 00 00 00 00 'a=b'", "a=b", SICP_WIRE_BOTH, SICP_SERIAL_EVENT},
    {252, "00 0C 00 0C 'sicp.serials' 00 00 00 00 'ab'"},
    {252, "00 0C FF FF 'sicp.serial' 00 00 00 00 00"},
    {252, BYTES_TAG "00 00"},
    {250, RTAC("01") "'ab'", "ab", SICP_WIRE_CONTROLLER},
    {250, RTAC("02") "'ab'", "ab", SICP_WIRE_DISPLAY},
    {250, RTAC("09"), "event=line-error kind=break", SICP_WIRE_BOTH, SICP_SERIAL_EVENT},
    {250, "00 00 00"},
    {147, "'ab'", "ab", SICP_WIRE_BOTH},
    {105, "'ab'"},
};

START_TEST(records_give_their_wire_and_data)
{
    g_autoptr(GByteArray) packet = test_bytes(records[_i].packet);
    sicp_serial_record record;
    bool is_record = sicp_serial_record_parse(records[_i].link_type, packet->data, packet->len, &record);

    ck_assert(is_record == (records[_i].data != NULL));
    if (records[_i].data) {
        ck_assert(record.wire == records[_i].wire && record.type == records[_i].type);
        ck_assert_uint_eq(record.length, strlen(records[_i].data));
        ck_assert_mem_eq(record.data, records[_i].data, record.length);
    }
}
END_TEST

START_TEST(tags_are_written_as_documented)
{
    g_autoptr(GByteArray) expected = test_bytes(BYTES_TAG "00 23 00 04 FF FF FF FF 00 00 00 00");
    uint8_t tags[SICP_SERIAL_TAGS_SIZE];

    ck_assert_uint_eq(sicp_serial_record_tags(SICP_SERIAL_BYTES, SICP_WIRE_BOTH, tags), expected->len);
    ck_assert_mem_eq(tags, expected->data, expected->len);
}
END_TEST

START_TEST(a_snapped_record_is_a_gap)
{
    test_check(&(test_case){"the display is not blamed",
                            OPENING "100 >" GET_POWER "; 140 <snap 3" POWER_IS_ON LATER,
                            "capture-gap@0:capture", "snap length"},
               TEST_SERIAL);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("serial", &tests);

    add_table_test(tests, events_change_what_can_be_judged, events);
    add_table_test(tests, adapters_do_not_make_faults, adapters);
    add_table_test(tests, records_give_their_wire_and_data, records);
    tcase_add_test(tests, tags_are_written_as_documented);
    tcase_add_test(tests, a_snapped_record_is_a_gap);
    return suite;
}
