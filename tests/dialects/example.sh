# shellcheck shell=bash disable=SC2034
# The manual's example of a framing, and synthetic traffic for it: the frames that Hisense's manuals and their digests
# print, with times of our own.

EXAMPLE=$PWD/examples/hisense-dm.ini
SET_VOLUME='DD FF 00 07 C1 27 00 00 01 01 E1 BB CC' VOLUME_SET='AB AB 00 07 C1 27 00 00 01 01 E1 CD CD'
GET_POWER='DD FF 00 06 C1 32 00 00 01 F4 BB CC' POWER_IS_ON='AB AB 00 07 C1 32 00 00 01 01 F4 CD CD'
# Its data holds a byte of the trailer.
POWER_ON='DD FF 00 08 C1 15 00 00 01 BB BB DD BB CC' POWERED_ON='AB AB 00 08 C1 15 00 00 01 BB BB DD CD CD'
STORY='Set volume: 1|ACK for Set volume: 1|Get power state|Power state: On|Set power: On|ACK for Set power: On'

install_example() {
    mkdir -p "$XDG_CONFIG_HOME/sicpscope/dialects"
    cp "$EXAMPLE" "$XDG_CONFIG_HOME/sicpscope/dialects"
}

traffic() {
    printf '%s\n' "1.00 > $SET_VOLUME" "1.04 < $VOLUME_SET" "2.00 > $GET_POWER" "2.04 < $POWER_IS_ON" \
        "3.00 > $POWER_ON" "3.04 < $POWERED_ON"
}
