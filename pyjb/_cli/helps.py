"""`--help` shows a command's common options, and `--help-all` every one."""

import argparse
from typing import Any

_RARE = """
    --set --sheet --z-offset --wavelength --angle-unit --frequency-unit --block --arm --reverse
    --format --skip --precision --scale --arrangement --order --variable --radius --rings --arcs
    --points --step --centre --resample --conjugate --turning-probe --remove-leakage --remove-drift
    --drop-outliers --calibration --save-calibration --reconstruct --scan-columns --scan-format
    --scan-skip --scan-precision --probe-set --ey-probe --ey-probe-set --terms --tol --rule
    --as-printed --scalar --no-assess --backend --threads --u --v --like-columns --table --scheduler
"""
_SHORT = 16  # A command with no more options than this shows them all.


class _Help(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:  # noqa: ANN401
        actions = parser._actions
        rare = [each for each in actions if set(each.option_strings) & set(_RARE.split())]
        if self.dest == "help" and len(actions) > _SHORT and rare:
            for each in rare:
                each.help = argparse.SUPPRESS
            parser.epilog = f"{parser.prog} --help-all shows {len(rare)} more options."
        parser.print_help()
        parser.exit()


def add_two_helps(parser: argparse.ArgumentParser) -> None:
    details: dict[str, Any] = {"action": _Help, "nargs": 0, "default": argparse.SUPPRESS}
    parser.add_argument("-h", "--help", help="show the common options", **details)
    parser.add_argument("--help-all", help="show every option", **details)
