"""The two workflows of the ETH benchmark, run on the ETH's own simulator, dt4dds.

The settings are those of Gimpel and others, "Comparison of state-of-the-art error-correction coding for
sequence-based DNA data storage".
"""

import random
from pathlib import Path
from typing import Any, Literal, TypeAlias

import dt4dds

Fidelity: TypeAlias = Literal["high", "low"]

#: A pool of molecules in the simulator, which has no types.
Molecules: TypeAlias = Any

FIRST_PRIMERS = ["ACACGACGCTCTTCCGATCT", "AGACGTGTGCTCTTCCGATCT"]
SECOND_PRIMERS = [
    "AATGATACGGCGACCACCGAGATCTACACTCTTTCCCT" + FIRST_PRIMERS[0],
    "CAAGCAGAAGACGGCATACGAGATCGTGATGTGACTGGAGTTC" + FIRST_PRIMERS[1],
]

#: The standard deviation of the logarithm of a strand's share, after cheap synthesis.
LOW_FIDELITY_SPREAD = 0.94

#: The mean efficiency of a cycle of PCR, and the standard deviation of a strand's own as a share of that.
EFFICIENCY = 0.95
EFFICIENCY_DEVIATION = 0.0051

#: The microlitres in each PCR.
PCR_VOLUME = 20

SYNTHESISED_MOLECULES = 1000
PAIRS = 30
CYCLES = 150


def set_seed(seed: int) -> None:
    """The simulator draws from Python's generator as well as from its own."""
    random.seed(seed)
    dt4dds.config.set_random_seed(seed)


def _amplified(molecules: Molecules, fidelity: Fidelity, primers: list[str], volume: int, cycles: int) -> Molecules:
    """All the `molecules` go into the PCR, in so many microlitres."""
    defaults = dt4dds.settings.defaults
    polymerase = defaults.PCR_Q5 if fidelity == "high" else defaults.PCR_Taq
    settings = polymerase(
        primers=primers, template_volume=volume, volume=PCR_VOLUME, efficiency_mean=EFFICIENCY, n_cycles=cycles
    )
    molecules.volume = volume
    return dt4dds.processes.PCR(settings).process(molecules)


def synthesise(strands: list[str], fidelity: Fidelity) -> Molecules:
    """The pool as a supplier makes it, after its first PCR."""
    defaults = dt4dds.settings.defaults
    efficiencies = {"loc": 1.0, "scale": EFFICIENCY_DEVIATION}
    dt4dds.properties.set_property_settings(
        defaults.SequenceProperties(efficiency_distribution="normal", efficiency_params=efficiencies)
    )
    # Deletions are as likely at each place and in each molecule. They still come in bursts.
    even = {"deletion_length_bias": None, "deletion_read_bias": None}
    if fidelity == "high":
        settings = defaults.ArraySynthesis_Twist(**even)
    else:
        shares = {"mean": 0, "sigma": LOW_FIDELITY_SPREAD}
        settings = defaults.ArraySynthesis_CustomArray(oligo_distribution_params=shares, **even)
    synthesis = dt4dds.processes.ArraySynthesis(settings)
    synthesis.process([dt4dds.datastructures.Seq(strand) for strand in strands])
    molecules = synthesis.sample_by_counts(SYNTHESISED_MOLECULES * len(strands))
    molecules = dt4dds.generators.attach_primers_to_pool(molecules, *FIRST_PRIMERS)
    return _amplified(molecules, fidelity, FIRST_PRIMERS, volume=1, cycles=15)


def sequence(pool: Molecules, fidelity: Fidelity, strands: int, redundancy: float, folder: Path) -> None:
    """Keeps `redundancy` molecules for each of so many `strands`, and writes their pairs into `folder`."""
    stored = pool.sample_by_counts(redundancy * strands)
    library = _amplified(stored, fidelity, SECOND_PRIMERS, volume=5, cycles=25)
    settings = dt4dds.settings.defaults.iSeq100(
        output_directory=str(folder), n_reads=PAIRS * strands, read_length=CYCLES, read_mode="paired-end"
    )
    dt4dds.processes.SBSSequencing(settings).process(library)
