"""The depth of a circuit's two-qubit gates, without walking through every repeat of a run."""

from collections.abc import Iterable, Sequence

from ls_fermion.connected import connected_sets

Pairs = Sequence[tuple[int, ...]]


def depth(qubits: int, runs: Iterable[tuple[Pairs, int]]) -> int:
    """Once a run leaves each connected set of qubits with a profile that it had before, the rest is arithmetic."""
    levels = [0] * qubits
    for pairs, times in runs:
        sets, seen = connected_sets(pairs if times > 1 else ()), dict[tuple[int, ...], tuple[int, list[int]]]()
        while times:
            for a, b in pairs:
                levels[a] = levels[b] = max(levels[a], levels[b]) + 1
            times -= 1
            profile = tuple(levels[qubit] - levels[members[0]] for qubit, members in sets.items())
            earlier, before = seen.setdefault(profile, (times, levels.copy()))
            if earlier > times:
                cycles, times = divmod(times, earlier - times)
                levels = [now + cycles * (now - then) for now, then in zip(levels, before, strict=True)]
                seen.clear()
    return max(levels)
