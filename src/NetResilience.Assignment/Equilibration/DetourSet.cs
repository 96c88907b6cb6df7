using System.Runtime.CompilerServices;
using NetResilience.Assignment.Costs;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// The detours of all groups, on a copy of just the links that they involve. Terms name slots of
/// that copy; slot 0 is the free link that pads them.
/// </summary>
internal sealed class DetourSet : DetourList
{
    private const int GroupsInPart = 512;

    private readonly ChoiceGroupSet _groups;
    private readonly ModelLinks _links;
    private readonly ParallelRunner _runner;
    private readonly ParallelRunner.PartAction _write,
        _place;
    private readonly DetourWriter[] _writers;
    private readonly List<Part> _parts = [];

    // Both at link + 1, which leaves 0 to the padding.
    private readonly bool[] _isInvolved;
    private readonly int[] _slotOf;

    public DetourSet(ChoiceGroupSet groups, ModelLinks links, ParallelRunner runner)
    {
        (_groups, _links, _runner, _write, _place) = (groups, links, runner, Write, Place);
        _writers = [.. Enumerable.Range(0, runner.ThreadCount).Select(_ => new DetourWriter(groups, links))];
        int most = links.Flow.Length + 1;
        (_isInvolved, _slotOf, LinkOfSlot, Slots) = (
            new bool[most],
            new int[most],
            new int[most + 1],
            new LinkState(VectorMath.RoundUp(most))
        );
    }

    /// <summary>The balancing changes these, and leaves the model's links alone.</summary>
    public LinkState Slots { get; }

    public int SlotCount { get; private set; }

    public int[] LinkOfSlot { get; }

    public void Build()
    {
        int parts = (_groups.Count + GroupsInPart - 1) / GroupsInPart;
        while (_parts.Count < parts)
            _parts.Add(new Part());
        Array.Clear(_isInvolved);
        _runner.Run(parts, _write);
        FillSlots();
        (int count, int termCount) = (0, 0);
        for (int index = 0; index < parts; index++)
        {
            (_parts[index].FirstDetour, _parts[index].FirstTerm) = (count, termCount);
            (count, termCount) = (count + _parts[index].Count, checked(termCount + _parts[index].TermCount));
        }

        Clear();
        Resize(count, termCount);
        _runner.Run(parts, _place);
    }

    /// <summary>How much dearer the detour is than the main route, and how fast that grows with a shift onto it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Excess, double Curvature) Compare(in Detour detour)
    {
        Span<Term> terms = Terms;
        Span<double> cost = Slots.Cost,
            slope = Slots.Slope;
        double excess = detour.ConstantExcess,
            curvature = 0;
        for (int i = detour.Terms.Start, end = detour.Terms.End; i < end; i++)
        {
            Term term = terms.At(i);
            excess += cost.At(term.Own) - cost.At(term.Main);
            curvature += slope.At(term.Own) + slope.At(term.Main);
        }

        return (excess, curvature);
    }

    private void Write(int index, int thread)
    {
        Part part = _parts[index];
        part.Clear();
        for (
            int group = index * GroupsInPart, end = Math.Min(group + GroupsInPart, _groups.Count);
            group < end;
            group++
        )
        {
            _writers[thread].Write(_groups.Groups[group], part);
        }

        // Threads only ever write true here, so their order does not matter.
        bool[] isInvolved = _isInvolved;
        foreach (Term term in part.Terms.AsSpan(0, part.TermCount))
        {
            if (!(isInvolved.At(term.Own + 1) & isInvolved.At(term.Main + 1)))
                isInvolved.At(term.Own + 1) = isInvolved.At(term.Main + 1) = true;
        }
    }

    private void FillSlots()
    {
        int slots = 1;
        for (int link = 0; link < _links.Flow.Length; link++)
        {
            (_slotOf.At(link + 1), LinkOfSlot.At(slots)) = (slots, link);
            slots += _isInvolved.At(link + 1) ? 1 : 0;
        }

        Slots.SetFlow(0, 0);
        for (int slot = 1; slot < slots; slot++)
            Slots.CopyFrom(_links, LinkOfSlot.At(slot), slot);
        SlotCount = slots;
    }

    private void Place(int index, int thread)
    {
        (Part part, int[] slotOf) = (_parts[index], _slotOf);
        for (int i = 0; i < part.Count; i++)
        {
            Detours[part.FirstDetour + i] = part.Detours[i] with
            {
                Terms = new TermRange(
                    part.Detours[i].Terms.Start + part.FirstTerm,
                    part.Detours[i].Terms.End + part.FirstTerm
                ),
            };
        }

        Span<Term> placed = Terms.AsSpan(part.FirstTerm, part.TermCount);
        Term[] written = part.Terms;
        for (int i = 0; i < placed.Length; i++)
            placed[i] = new Term { Own = slotOf.At(written.At(i).Own + 1), Main = slotOf.At(written.At(i).Main + 1) };
    }

    private sealed class Part : DetourList
    {
        public int FirstDetour { get; set; }

        public int FirstTerm { get; set; }
    }
}
