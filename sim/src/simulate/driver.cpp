// Feeds the harness one line of stimulus.hex a cycle, and writes its response to response.hex.

#include <cstdint>
#include <fstream>
#include <string>

#include "Vharness.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.traceEverOn(VM_TRACE);
    Vharness harness{&context};
#if VM_TRACE
    VerilatedVcdC waves;
    harness.trace(&waves, 99);
    waves.open("waves.vcd");
#endif
    const auto settle = [&](bool clock) {
        harness.clk = clock;
        harness.eval();
#if VM_TRACE
        waves.dump(context.time());
#endif
        context.timeInc(1);
    };
    constexpr size_t inputWords = sizeof harness.stimulus / sizeof(uint32_t);
    constexpr size_t outputWords = sizeof harness.response / sizeof(uint32_t);
    std::ifstream stimulus{"stimulus.hex"};
    std::ofstream response{"response.hex"};
    std::string line;
    std::string answer(8 * outputWords, '0');
    while (std::getline(stimulus, line)) {
        for (size_t word = 0; word < inputWords; ++word) harness.stimulus[word] = 0;
        for (size_t nibble = 0; nibble < line.size(); ++nibble) {
            const char letter = line[line.size() - 1 - nibble];
            const uint32_t value = letter <= '9' ? letter - '0' : letter - 'a' + 10;
            harness.stimulus[nibble / 8] |= value << (nibble % 8 * 4);
        }
        settle(false);
        if (context.gotFinish()) break;
        for (size_t nibble = 0; nibble < answer.size(); ++nibble) {
            const uint32_t value = harness.response[nibble / 8] >> (nibble % 8 * 4) & 15;
            answer[answer.size() - 1 - nibble] = "0123456789abcdef"[value];
        }
        response << answer << '\n';
        if (CLOCKED) settle(true);
    }
    settle(false);
    harness.final();
#if VM_TRACE
    waves.close();
#endif
    return response.flush() ? 0 : 1;
}
