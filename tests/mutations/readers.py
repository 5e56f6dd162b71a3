"""The readers, and the sound files from which their mutants are made.

To add a sample, put it in its reader's folder under samples/. Readings and meshes need a TOML case of the same name.
"""

import random
import shutil
from pathlib import Path
from typing import NamedTuple

from tests.mutations.mutate import mutated

ROOT = Path(__file__).parents[2]
SAMPLES = Path(__file__).parent / "samples"
SURVEYS = "tests/inverse/instruments"
NEED_NO_KEYWORD = tuple(f"{SURVEYS}/{name}" for name in ("long*.csv", "*dated.csv", "*.tsv"))
INSTRUMENTS = tuple(f"{SURVEYS}/{case.stem}.*" for case in sorted(SAMPLES.glob("instruments/*.toml")))


class Reader(NamedTuple):
    name: str
    command: str
    """{file} stands for the sample, and {case} for the TOML file of the same name."""
    elsewhere: tuple[str, ...] = ()
    """Samples that the project has anyway, as patterns from its root."""

    def samples(self):
        own = sorted((SAMPLES / self.name).glob("*"))
        if "{case}" in self.command:
            own = [path for path in own if path.suffix != ".toml"]
        return own + [path for pattern in self.elsewhere for path in sorted(ROOT.glob(pattern))]

    def stage(self, sample, data, folder):
        """Write `data` in place of the sample, beside its case and its baseline, and return the command's words."""
        baselines = sample.parent.glob(f"{sample.stem}_base.*")
        cases = (SAMPLES / self.name).glob(f"{sample.stem}.toml")
        for companion in (*sample.parent.glob(f"{sample.stem}.*"), *baselines, *cases):
            shutil.copyfile(companion, folder / companion.name)
        file = folder / sample.name
        file.write_bytes(data)
        return [word.format(file=file, case=file.with_suffix(".toml")) for word in self.command.split()]

    def stage_mutant(self, seed, folder):
        rng = random.Random(f"{self.name} {seed}")
        sample = rng.choice(self.samples())
        data = mutated(sample.read_bytes(), rng)
        return self.stage(sample, data, folder) + rng.choice([[], ["--json"]])


READERS = {
    reader.name: reader
    for reader in (
        Reader("psit", "psit {file}", ("legacy_listings/brown-1966/a_column.dat",)),
        Reader("hatem", "hatem {file}", ("legacy_listings/khafagy-1979/*.dat",)),
        Reader("pipe", "pipe --segments 4 --cards {file}", ("legacy_listings/al-hunaidi-1984/pipe.dat",)),
        Reader("footing", "cirfdn --segments 4 --cards {file}", ("legacy_listings/al-hunaidi-1984/footing.dat",)),
        Reader("rigid", "rigid {file}", ("examples/anchor_plate.toml", "examples/*footing*.toml")),
        Reader("fill", "fill {file}"),
        Reader("inverse", "inverse {file}", ("examples/strutted_wall.toml",)),
        Reader("readings", "inverse {case}", ("examples/strutted_wall.csv",)),
        Reader("instruments", "inverse {case}", INSTRUMENTS),
        Reader("profiles", "readings {file}", NEED_NO_KEYWORD),
        Reader("workbooks", "inverse {case}"),
        Reader("meshes", "fill {case}"),
    )
}
