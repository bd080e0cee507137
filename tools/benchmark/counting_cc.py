#!/usr/bin/env python3
"""A C compiler for STARFLAME_CC, whose kernels count the floating-point operations that they do.

It adds counters to the x86-64 assembly code of the real compiler. When the kernels are unloaded,
they append lines of `kernel operations` to the file that OPERATIONS_FILE names. Use one worker.
"""

import re
import subprocess
import sys
from pathlib import Path

ARITHMETIC = re.compile(
    r"\s+v?(add|sub|mul|div|sqrt|min|max|r(?:cp|sqrt)14|fn?m(?:add|sub)\d+)([ps])d\s"
)
LEAVES_BLOCK = re.compile(r"\s+(j\w+|call\w*|ret\w*)\b|[\w.$]+:")
EPILOGUE = """
#include <stdio.h>
#include <stdlib.h>
__attribute__((visibility("hidden"))) long operation_counts[COUNT], *operation_count;
__attribute__((destructor)) static void write_counts(void)
{
    static const char *const names[] = {NAMES};
    FILE *file = fopen(getenv("OPERATIONS_FILE"), "a");
    for (int k = 0; file && k < COUNT; k++)
        fprintf(file, "%s %ld\\n", names[k], operation_counts[k]);
    if (file)
        fclose(file);
}
"""


def operations_of(line: str) -> int:
    """One for each lane, or two in a fused multiply-add."""
    if not (match := ARITHMETIC.match(line)):
        return 0
    lanes = 1 if match[2] == "s" else 8 if "%zmm" in line else 4 if "%ymm" in line else 2
    return lanes * (2 if match[1].startswith("f") else 1)


def keeping_registers(*instructions: str) -> list[str]:
    """Steps over the red zone. None of these instructions changes the flags."""
    before = "leaq -128(%rsp), %rsp", "pushq %rax", "pushq %rcx"
    after = "popq %rcx", "popq %rax", "leaq 128(%rsp), %rsp"
    return [f"\t{instruction}" for instruction in (*before, *instructions, *after)]


def instrument(assembly: str) -> tuple[str, list[str]]:
    """The new code, and the kernels in the order of their counters."""
    kernels, lines, pending = re.findall(r"\.globl\s+(\w+)", assembly), [], 0
    for line in assembly.splitlines():
        if pending and LEAVES_BLOCK.match(line):
            lines += keeping_registers(
                "movq operation_count(%rip), %rax",
                "movq (%rax), %rcx",
                f"leaq {pending}(%rcx), %rcx",
                "movq %rcx, (%rax)",
            )
            pending = 0
        pending += operations_of(line)
        lines.append(line)
        if (label := line.partition(":")[0]) in kernels:
            lines += keeping_registers(
                f"leaq operation_counts+{8 * kernels.index(label)}(%rip), %rax",
                "movq %rax, operation_count(%rip)",
            )
    return "\n".join([*lines, ""]), kernels


def main(source: str, _: str, library: str, *flags: str) -> None:
    """Takes SOURCE -o LIBRARY FLAGS..., as the solver gives them."""
    code, epilogue = Path(f"{library}.s"), Path(f"{library}.counts.c")
    try:
        subprocess.run(["cc", source, "-S", "-o", code, *flags], check=True)
        assembly, kernels = instrument(code.read_text(encoding="utf-8"))
        code.write_text(assembly, encoding="utf-8")
        epilogue.write_text(EPILOGUE, encoding="utf-8")
        names = ",".join(f'"{name}"' for name in kernels)
        macros = f"-DCOUNT={len(kernels)}", f"-DNAMES={names}"
        subprocess.run(["cc", code, epilogue, "-o", library, *flags, *macros], check=True)
    finally:
        code.unlink(missing_ok=True)
        epilogue.unlink(missing_ok=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
