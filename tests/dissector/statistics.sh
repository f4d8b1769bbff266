#!/usr/bin/env bash
# The plugin's statistics and its configuration profile.
# shellcheck source=tests/support/tshark.sh
. tests/support/tshark.sh

test_response_times_are_listed_by_command() {
    assert_contains "$(read_capture captures/commissioning.pcap -2 -q -z sicp,srt | tr -s ' ')" \
        " Set input source 3 0.035000 0.742000 0.275000 0.825000"
}

test_the_tree_counts_commands_results_and_findings_for_each_display() {
    assert_equal "$(read_capture captures/commissioning.pcap -2 -q -z sicp,tree | grep -A 4 'Display 3' | cut -c1-45 | xargs)" \
        "Display 3 at 192.0.2.11:5000 1 Findings 1 no-reply 1 Commands 1 Get model name 1"
    assert_contains "$(read_capture captures/commissioning.pcap -2 -q -z sicp,tree | tr -s ' ')" " NAV 1 "
}

use_profile() {
    mkdir -p "$WORK/home/.config/wireshark/profiles"
    cp -r dissector/profile "$WORK/home/.config/wireshark/profiles/SICP"
}

test_the_profile_adds_columns_and_colours() {
    use_profile
    assert_contains "$(read_capture captures/nsd.pcap -C SICP -2 | tr -s ' ')" "1 Get model name 0.066000000 Model name: NSD-5503"
    assert_equal "$(fields captures/commissioning.pcap frame.coloring_rule.name -C SICP -2 --color -Y 'frame.number in {1, 2, 10, 11}' | xargs)" \
        "SICP request SICP reply SICP error SICP warning"
}

test_each_filter_button_is_a_valid_filter() {
    local filter count=0
    while IFS= read -r filter; do
        read_capture captures/pd.pcap -Y "${filter//\\x22/\"}" >/dev/null
        count=$((count + 1))
    done < <(cut -d'"' -f6 dissector/profile/dfilter_buttons)
    assert_equal $count 7
}

run_tests "$@"
