"""A controller that keeps to the protocol. It polls an NSD display through pySerial, which is a real client for plain
TCP (socket://HOST:PORT) and for RFC 2217 (rfc2217://HOST:PORT), and prints a line after each exchange."""

import argparse
import functools
import operator
import time

import serial

REPLY_WAIT = 0.7  # seconds; the protocol asks for 0.5
REST = 0.1
# Get power, get model, set volume, get volume, get input, set power. To display 1, the third ends in a checksum of
# FF, which Telnet must double.
COMMANDS = [bytes.fromhex(text) for text in ("19", "a100", "44061e", "45", "ad", "1802")]


def request(monitor_id: int, command: bytes, is_spoiled: bool) -> bytes:
    body = bytes([0xA6, monitor_id, 0, 0, 0, len(command) + 2, 1]) + command
    return body + bytes([functools.reduce(operator.xor, body) ^ is_spoiled])


def count_replies(received: bytes) -> int:
    count = 0
    while (start := received.find(0x21)) >= 0 and len(received) > start + 4:
        end = start + 5 + received[start + 4]
        if end > len(received):
            break
        count += 1
        received = received[end:]
    return count


class Connection:
    def __init__(self, url: str) -> None:
        self.port = serial.serial_for_url(url, timeout=0.01)
        self.requests = 0
        self.received = b""

    def exchange(self, frame: bytes) -> bool:
        """Waits until every request so far has a reply, so that a late one is not taken for this request's."""
        self.port.write(frame)
        self.requests += 1
        deadline = time.monotonic() + REPLY_WAIT
        while count_replies(self.received) < self.requests and time.monotonic() < deadline:
            self.received += self.port.read(64)
        return count_replies(self.received) >= self.requests


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url")
    parser.add_argument("--count", type=int, default=12, help="how many exchanges")
    parser.add_argument("--ids", type=int, nargs="+", default=[1], help="the monitor IDs, asked in turn")
    parser.add_argument("--spoil", type=int, metavar="N", help="give the Nth request a wrong checksum")
    options = parser.parse_args()

    connection = None
    for index in range(options.count):
        monitor_id = options.ids[index % len(options.ids)]
        frame = request(monitor_id, COMMANDS[index % len(COMMANDS)], index + 1 == options.spoil)
        try:
            connection = connection or Connection(options.url)
            print("answered" if connection.exchange(frame) else "unanswered", flush=True)
        except serial.SerialException as error:
            print(error, flush=True)
            connection = None
            time.sleep(REPLY_WAIT)
        time.sleep(REST)


if __name__ == "__main__":
    main()
