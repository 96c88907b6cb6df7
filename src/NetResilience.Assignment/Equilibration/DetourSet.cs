using System.Runtime.CompilerServices;
using NetResilience.Assignment.Costs;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// The detours of all choice groups, on a compact copy of the links that they involve. A slot is an index
/// into that copy. Slot 0 is a link of zero cost, which pads the terms.
/// </summary>
internal sealed class DetourSet : DetourList
{
    private const int GroupsInPart = 512;

    private readonly ChoiceGroupSet _groups;
    private readonly ModelLinks _links;
    private readonly ParallelRunner _runner;
    private readonly ParallelRunner.PartAction _write;
    private readonly ParallelRunner.PartAction _place;
    private readonly DetourWriter[] _writers;
    private readonly List<Part> _parts = [];

    // Both are indexed by link + 1, so that the padding link, −1, has index 0.
    private readonly bool[] _isInvolved;
    private readonly int[] _slotOf;

    public DetourSet(ChoiceGroupSet groups, ModelLinks links, ParallelRunner runner)
    {
        _groups = groups;
        _links = links;
        _runner = runner;
        _write = WritePart;
        _place = Place;
        _writers = Arrays.Create(runner.ThreadCount, () => new DetourWriter(groups, links));
        int maxSlots = links.Flow.Length + 1;
        _isInvolved = new bool[maxSlots];
        _slotOf = new int[maxSlots];
        LinkOfSlot = new int[maxSlots + 1];
        Slots = new LinkState(VectorMath.RoundUp(maxSlots));
    }

    /// <summary>The equilibration changes these, and leaves the model's links alone.</summary>
    public LinkState Slots { get; }

    public int SlotCount { get; private set; }

    public int[] LinkOfSlot { get; }

    public void Build()
    {
        Array.Clear(_isInvolved);
        if (_runner.ThreadCount == 1)
            BuildInPlace();
        else
            BuildInParts();
    }

    /// <summary>The detour's cost above the main route's, and its derivative in the flow shifted onto it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Excess, double Curvature) Compare(in Detour detour)
    {
        Span<Term> terms = Terms;
        Span<double> cost = Slots.Cost;
        Span<double> slope = Slots.Slope;
        double excess = detour.ConstantExcess;
        double curvature = 0;
        for (int i = detour.Terms.Start, end = detour.Terms.End; i < end; i++)
        {
            Term term = terms.At(i);
            excess += cost.At(term.Own) - cost.At(term.Main);
            curvature += slope.At(term.Own) + slope.At(term.Main);
        }

        return (excess, curvature);
    }

    // The same list as from parts, without a second copy of the terms.
    private void BuildInPlace()
    {
        Clear();
        Write(0, _groups.Count, _writers[0], this);
        FillSlots();
        Span<Term> terms = Terms.AsSpan(0, TermCount);
        ToSlots(terms, terms);
    }

    private void BuildInParts()
    {
        int parts = (_groups.Count + GroupsInPart - 1) / GroupsInPart;
        while (_parts.Count < parts)
            _parts.Add(new Part());
        _runner.Run(parts, _write);
        FillSlots();
        int count = 0;
        int termCount = 0;
        for (int index = 0; index < parts; index++)
        {
            Part part = _parts[index];
            part.FirstDetour = count;
            part.FirstTerm = termCount;
            count += part.Count;
            termCount = checked(termCount + part.TermCount);
        }

        Clear();
        Resize(count, termCount);
        _runner.Run(parts, _place);
    }

    private void WritePart(int index, int thread)
    {
        _parts[index].Clear();
        int first = index * GroupsInPart;
        Write(first, Math.Min(first + GroupsInPart, _groups.Count), _writers[thread], _parts[index]);
    }

    private void Write(int firstGroup, int endGroup, DetourWriter writer, DetourList list)
    {
        writer.ForgetOrigin();
        for (int group = firstGroup; group < endGroup; group++)
            writer.Write(_groups.Groups[group], list);

        // Threads only ever write true here, so their order does not matter.
        bool[] isInvolved = _isInvolved;
        foreach (Term term in list.Terms.AsSpan(0, list.TermCount))
        {
            if (isInvolved.At(term.Own + 1) & isInvolved.At(term.Main + 1))
                continue;
            isInvolved.At(term.Own + 1) = true;
            isInvolved.At(term.Main + 1) = true;
        }
    }

    private void FillSlots()
    {
        int slots = 1;
        for (int link = 0; link < _links.Flow.Length; link++)
        {
            // Written for every link, to avoid a branch. The next link takes over the slot of one that is not involved.
            _slotOf.At(link + 1) = slots;
            LinkOfSlot.At(slots) = link;
            slots += _isInvolved.At(link + 1) ? 1 : 0;
        }

        Slots.SetFlow(0, 0);
        for (int slot = 1; slot < slots; slot++)
            Slots.CopyFrom(_links, LinkOfSlot.At(slot), slot);
        SlotCount = slots;
    }

    // Copies a part's detours into this list, and turns the links of their terms into slots.
    private void Place(int index, int thread)
    {
        Part part = _parts[index];
        for (int i = 0; i < part.Count; i++)
        {
            Detour detour = part.Detours[i];
            detour.Terms = new TermRange(detour.Terms.Start + part.FirstTerm, detour.Terms.End + part.FirstTerm);
            Detours[part.FirstDetour + i] = detour;
        }

        ToSlots(part.Terms, Terms.AsSpan(part.FirstTerm, part.TermCount));
    }

    private void ToSlots(Span<Term> written, Span<Term> placed)
    {
        int[] slotOf = _slotOf;
        for (int i = 0; i < placed.Length; i++)
            placed[i] = new Term { Own = slotOf.At(written.At(i).Own + 1), Main = slotOf.At(written.At(i).Main + 1) };
    }

    private sealed class Part : DetourList
    {
        public int FirstDetour { get; set; }

        public int FirstTerm { get; set; }
    }
}
