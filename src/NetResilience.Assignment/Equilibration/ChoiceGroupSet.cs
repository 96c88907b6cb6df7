using System.Numerics;
using System.Runtime.InteropServices;
using NetResilience.Assignment.Pricing;
using NetResilience.Assignment.Routes;

namespace NetResilience.Assignment.Equilibration;

/// <summary>
/// OD pairs whose routes differ in the same links. It has the routes of the first OD pair, and the summed flows of all.
/// </summary>
internal struct ChoiceGroup
{
    public ChoiceSet First;

    /// <summary>Where its routes start in <see cref="ChoiceGroupSet.Flows"/>.</summary>
    public int FirstFlow;

    /// <summary>True if it has more than one OD pair.</summary>
    public bool IsShared;
}

/// <summary>
/// Merges the OD pairs whose routes differ in the same links, as many do where a road splits and joins again.
/// They respond to costs alike, so the equilibration gets several times smaller and stays exact.
/// </summary>
/// <remarks>
/// Choice sets are compared by signature alone. A collision makes one step poor but no result
/// wrong, since link flows and the gap are measured from the routes.
/// </remarks>
internal sealed class ChoiceGroupSet
{
    private readonly PricingResult _pricing;
    private readonly ParallelRunner _runner;
    private readonly ParallelRunner.PartAction _addUp;
    private readonly ParallelRunner.PartAction _handBack;
    private ChoiceGroup[] _groups = [];
    private double[] _flows = [];
    private double[] _gains = [];
    private int[] _table = [];
    private int[] _groupOfChoiceSet = [];
    private int _flowCount;

    public ChoiceGroupSet(RouteSet routes, PricingResult result, ParallelRunner runner)
    {
        Routes = routes;
        _pricing = result;
        _runner = runner;
        _addUp = AddUp;
        _handBack = HandBack;
    }

    public int Count { get; private set; }

    public ChoiceGroup[] Groups => _groups;

    public double[] Flows => _flows;

    public RouteSet Routes { get; }

    /// <summary>
    /// Groups the choice sets of the last pricing pass, and sums their flows into <see cref="Flows"/>.
    /// </summary>
    public void Gather()
    {
        int setCount = 0;
        foreach (BatchPricingResult batch in _pricing.Batches)
            setCount += batch.ChoiceSets.Count;
        int tableSize = (int)BitOperations.RoundUpToPowerOf2((uint)(setCount + setCount / 2 + 1));
        Arrays.Reserve(ref _table, tableSize);
        Arrays.Reserve(ref _groupOfChoiceSet, setCount);
        Array.Fill(_table, -1, 0, tableSize);
        Count = 0;
        _flowCount = 0;

        int mask = tableSize - 1;
        int index = 0;
        foreach (BatchPricingResult batch in _pricing.Batches)
        {
            foreach (ref ChoiceSet choice in CollectionsMarshal.AsSpan(batch.ChoiceSets))
                _groupOfChoiceSet.At(index++) = FindOrAdd(choice, mask);
        }

        Arrays.Reserve(ref _flows, _flowCount);
        Arrays.Reserve(ref _gains, _flowCount);
        Array.Clear(_flows, 0, _flowCount);
        _runner.Run(_runner.ThreadCount, _addUp);
        Array.Copy(_flows, _gains, _flowCount);
    }

    /// <summary>Distributes the changes in <see cref="Flows"/> among the OD pairs.</summary>
    public void Scatter()
    {
        // A route that the group has emptied loses without limit, so that rounding leaves nothing on it.
        for (int i = 0; i < _flowCount; i++)
            _gains.At(i) = _flows.At(i) == 0 ? double.NegativeInfinity : _flows.At(i) - _gains.At(i);
        _runner.Run(_runner.ThreadCount, _handBack);
    }

    private void AddUp(int part, int thread) => Visit(part, isAddingUp: true);

    private void HandBack(int part, int thread) => Visit(part, isAddingUp: false);

    // Visits the OD pairs of one part's groups. Each group sees its OD pairs in the same order for any number of parts.
    private void Visit(int part, bool isAddingUp)
    {
        int first = (int)((long)Count * part / _runner.ThreadCount);
        int end = (int)((long)Count * (part + 1) / _runner.ThreadCount);
        int index = 0;
        foreach (BatchPricingResult batch in _pricing.Batches)
        {
            foreach (ref ChoiceSet choice in CollectionsMarshal.AsSpan(batch.ChoiceSets))
            {
                int number = _groupOfChoiceSet.At(index++);
                if (number < first || number >= end)
                    continue;
                ref ChoiceGroup group = ref _groups.At(number);
                Span<Route> own = Routes.Origins[choice.Origin].Routes.AsSpan(choice.FirstRoute, choice.RouteCount);
                Span<double> flows = _flows.AsSpan(group.FirstFlow, own.Length);
                if (isAddingUp)
                    Add(own, flows);
                else if (group.IsShared)
                    Shift(own, _gains.AsSpan(group.FirstFlow, own.Length), Busiest(flows));
                else
                    Assign(own, flows);
            }
        }
    }

    private static void Add(ReadOnlySpan<Route> own, Span<double> flows)
    {
        for (int i = 0; i < own.Length; i++)
            flows[i] += own[i].Flow;
    }

    private static void Assign(Span<Route> own, ReadOnlySpan<double> flows)
    {
        for (int i = 0; i < own.Length; i++)
            own[i].Flow = flows[i];
    }

    // Each OD pair in turn takes as much of the group's remaining change as it can, so few end up split between
    // routes. All moves pass through the busiest route, where their rounding does no harm.
    private static void Shift(Span<Route> own, Span<double> gains, int busiest)
    {
        ref double pool = ref own[busiest].Flow;
        for (int i = 0; i < own.Length; i++)
        {
            if (i == busiest || gains[i] >= 0)
                continue;
            double given = double.MinNative(-gains[i], own[i].Flow);
            own[i].Flow -= given;
            gains[i] += given;
            pool += given;
        }

        for (int i = 0; i < own.Length; i++)
        {
            if (i == busiest || gains[i] <= 0)
                continue;
            double taken = double.MinNative(gains[i], pool);
            own[i].Flow += taken;
            gains[i] -= taken;
            pool -= taken;
        }
    }

    private static int Busiest(ReadOnlySpan<double> flows)
    {
        int busiest = 0;
        for (int i = 1; i < flows.Length; i++)
            busiest = flows[i] > flows[busiest] ? i : busiest;
        return busiest;
    }

    // A hash table with linear probing, in which −1 marks a free place.
    private int FindOrAdd(in ChoiceSet choice, int mask)
    {
        int place = (int)choice.Signature & mask;
        for (; _table.At(place) >= 0; place = (place + 1) & mask)
        {
            int found = _table.At(place);
            ref ChoiceGroup group = ref _groups.At(found);
            if (group.First.Signature != choice.Signature || group.First.RouteCount != choice.RouteCount)
                continue;
            group.IsShared = true;
            return found;
        }

        Arrays.Reserve(ref _groups, Count + 1);
        _groups.At(Count) = new ChoiceGroup { First = choice, FirstFlow = _flowCount };
        _flowCount += choice.RouteCount;
        _table.At(place) = Count;
        return Count++;
    }
}
