// Runs one Verilated module. Reads steps from standard input and writes one sample a clock to
// standard output, as 32-bit words in the machine's byte order. step.rs says what they mean, and
// builtin.rs is the same machine for the built-in simulator. It judges nothing.
//
// model.h, written for each module, includes the model and defines WORDS, CLOCK, INPUTS, OUTPUTS, the
// offset UNPROBED of an asynchronous reset and, if the module has them, SINK_VALID, SINK_READY and SINK_LAST.
//
// Usage: model SEED [TRACE.vcd]

#include "model.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <unistd.h>

enum Until : uint32_t { UNTIL_CLOCKS, UNTIL_HIGH, UNTIL_WORDS, UNTIL_RESET };

struct Step {
    uint32_t until, argument, pattern, waits_for_valid, block, probe, frame[WORDS];
};

struct Sample {
    uint32_t moved;  // 1 + the offset of an output word that followed the inputs, or 0
    uint32_t frame[WORDS];
};

// Verilator keeps a port as an integer of 8 to 64 bits or as an array of words. Either is
// little-endian, like a frame.
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "needs a little-endian machine");

static void drive(Vtop& top, const uint32_t* frame, uint32_t flip) {
    uint32_t value[WORDS];
#define DRIVE(port, offset, width)                                               \
    for (int i = 0; i < (width + 31) / 32; i++) value[i] = frame[offset + i] ^ flip; \
    if (offset == UNPROBED) value[0] = frame[offset];                            \
    value[(width - 1) / 32] &= ~0u >> (31 - (width - 1) % 32);                   \
    memcpy((void*)&top.port, value, sizeof top.port);
    INPUTS(DRIVE)
    top.eval();
}

static void read_outputs(Vtop& top, uint32_t* frame) {
#define READ(port, offset, width) memcpy(frame + offset, &top.port, sizeof top.port);
    OUTPUTS(READ)
}

// Reads the outputs again, and notes one that has changed.
static void compare_outputs(Vtop& top, Sample& sample) {
    uint32_t before[WORDS];
    memcpy(before, sample.frame, sizeof before);
    read_outputs(top, sample.frame);
    for (int i = 0; i < WORDS && !sample.moved; i++)
        if (before[i] != sample.frame[i]) sample.moved = 1 + i;
}

#if VM_TRACE
// After a write that fails, Verilator would wait forever for a lock that it holds itself.
struct TraceFile : VerilatedVcdFile {
    ssize_t write(const char* bytes, ssize_t count) override {
        ssize_t written = VerilatedVcdFile::write(bytes, count);
        if (written >= 0 || errno == EINTR || errno == EAGAIN) return written;
        perror("cannot write the waveform");
        _exit(1);
    }
};
#endif

int main(int argc, char** argv) {
    // The checker ends a run by closing the pipe, and the waveform must still be finished.
    signal(SIGPIPE, SIG_IGN);
    // What the Verilog prints must not get among the samples.
    FILE* samples = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    static char buffer[1 << 15];
    setvbuf(samples, buffer, _IOFBF, sizeof buffer);

    Verilated::randReset(2);
    Verilated::randSeed(atoi(argv[1]));
    Verilated::traceEverOn(argc > 2);
    Vtop& top = *new Vtop;
#if VM_TRACE
    VerilatedVcdC trace(new TraceFile);
    top.trace(&trace, 99);
    trace.open(argv[2]);
#define DUMP(time) trace.dump((uint64_t)(time))
#else
#define DUMP(time)
#endif
    CLOCK(0);
    top.eval();

    uint64_t clock = 0, blocked_until = 0;
    uint32_t words = 0;
    Step step;
    while (!ferror(samples) && fread(&step, sizeof step, 1, stdin) == 1) {
        if (step.block) blocked_until = clock + step.block;
        for (uint32_t held = 1; !ferror(samples); held++) {
            Sample sample = {};
            uint32_t* frame = sample.frame;
            memcpy(frame, step.frame, sizeof step.frame);
            read_outputs(top, frame);
#ifdef SINK_READY
            frame[SINK_READY] = clock >= blocked_until && (step.pattern >> clock % 32 & 1)
                                && (!step.waits_for_valid || frame[SINK_VALID]);
#endif
            CLOCK(0);
            if (step.probe) {
                drive(top, frame, ~0u);
                compare_outputs(top, sample);
            }
            drive(top, frame, 0);
            compare_outputs(top, sample);
            DUMP(10 * clock);
            CLOCK(1);
            top.eval();
            DUMP(10 * clock + 5);
            clock++;
            fwrite(&sample, sizeof sample, 1, samples);
#ifdef SINK_READY
            words += frame[SINK_VALID] & frame[SINK_READY] & frame[SINK_LAST];
#endif
            if (step.until == UNTIL_RESET) {
                blocked_until = words = 0;
                break;
            }
            if (step.until == UNTIL_CLOCKS && held >= step.argument) break;
            if (step.until == UNTIL_HIGH && frame[step.argument]) break;
            if (step.until == UNTIL_WORDS && words == step.argument) break;
        }
    }
    fclose(samples);
    top.final();
}
