"""GNU Radio's transmitters and receivers for scripts/check-gnuradio, from stdin to stdout.

Usage: gnuradio_links.py send-dvb | receive-dvb | send-ccsds DEPTH BYTES | receive-ccsds DEPTH BYTES
"""

import os
import sys
import time
from importlib import import_module
from typing import Any

# These have no types, and are installed only where the check runs.
try:
    gr, blocks, digital, dtv, pdu = (
        import_module(f"gnuradio.{name}") for name in ["gr", "blocks", "digital", "dtv", "pdu"]
    )
    pmt, satellites = import_module("pmt"), import_module("satellites")
    deframers = import_module("satellites.components.deframers")
except ImportError as error:
    sys.exit(f"{error}; install the Debian packages gnuradio and gr-satellites")

# gr-satellites 4.4 looks for these where GNU Radio had them before 3.10.
MOVED = {"byte_t": gr.types, "tagged_stream_to_pdu": pdu, "pdu_to_tagged_stream": pdu}
for moved, home in MOVED.items():
    setattr(blocks, moved, getattr(home, moved))

MARKER = bytes.fromhex("1acffc1d")


def stream(data: bytes, *stages: Any, tags: tuple[Any, ...] = ()) -> bytes:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_b(list(data), False, 1, list(tags)), *stages, sink)
    graph.run()
    return bytes(sink.data())


def collect(graph: Any, last: Any, count: int) -> list[bytes]:
    """The messages that a block gives, until there are so many or 20 seconds have passed."""
    store = blocks.message_debug()
    graph.msg_connect((last, "out"), (store, "store"))
    graph.start()
    deadline = time.monotonic() + 20
    while store.num_messages() < count and time.monotonic() < deadline:
        time.sleep(0.05)
    graph.stop()
    graph.wait()
    messages = map(store.get_message, range(store.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages]


def send_dvb(packets: bytes) -> bytes:
    return stream(
        packets,
        dtv.dvbt_energy_dispersal(1),
        dtv.dvbt_reed_solomon_enc(2, 8, 0x11D, 255, 239, 8, 51, 8),
        dtv.dvbt_convolutional_interleaver(136, 12, 17),
    )


def receive_dvb(line: bytes) -> bytes:
    return stream(
        line,
        dtv.dvbt_convolutional_deinterleaver(136, 12, 17),
        dtv.dvbt_reed_solomon_dec(2, 8, 0x11D, 255, 239, 8, 51, 8),
        dtv.dvbt_energy_descramble(8),
    )


def send_ccsds(frames: bytes, depth: int, size: int) -> bytes:
    graph, encoder = gr.top_block(), satellites.encode_rs(True, depth)
    starts = range(0, len(frames), size)
    for start in starts:
        frame = pmt.init_u8vector(size, list(frames[start : start + size]))
        encoder.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, frame))
    line = b""
    for coded in collect(graph, encoder, len(starts)):
        line += MARKER + stream(
            coded,
            blocks.unpack_k_bits_bb(8),
            digital.additive_scrambler_bb(0xA9, 0xFF, 7),
            blocks.pack_k_bits_bb(8),
        )
    return line


def receive_ccsds(capture: bytes, depth: int, size: int) -> bytes:
    # The deframer gives a frame only once further bits have come.
    symbols = [
        2.0 * (byte >> 7 - i & 1) - 1 for byte in capture + bytes(4 * size) for i in range(8)
    ]
    deframer = deframers.ccsds_rs_deframer(
        frame_size=size, rs_interleaving=depth, syncword_threshold=4
    )
    graph = gr.top_block()
    # A source that has ended would stop the graph before its messages are through.
    silence = blocks.null_source(gr.sizeof_float)
    joined = blocks.stream_mux(gr.sizeof_float, [len(symbols), 1 << 30])
    graph.connect(blocks.vector_source_f(symbols, True), (joined, 0))
    graph.connect(silence, blocks.throttle(gr.sizeof_float, 1e5), (joined, 1))
    graph.connect(joined, deframer)
    return b"".join(collect(graph, deframer, len(capture) // (4 + size + 32 * depth)))


def main() -> None:
    command, *sizes = sys.argv[1:]
    flow_graphs: dict[str, Any] = {
        "send-dvb": send_dvb,
        "receive-dvb": receive_dvb,
        "send-ccsds": send_ccsds,
        "receive-ccsds": receive_ccsds,
    }
    # GNU Radio logs to standard output.
    with os.fdopen(os.dup(1), "wb") as result:
        os.dup2(2, 1)
        result.write(flow_graphs[command](sys.stdin.buffer.read(), *map(int, sizes)))


if __name__ == "__main__":
    main()
