using System.Numerics;
using System.Runtime.InteropServices;
using NetResilience.Assignment.Pricing;
using NetResilience.Assignment.Routes;

namespace NetResilience.Assignment.Equilibration;

/// <summary>Pairs that face the same choice. Its routes are those of the first of them, with the flows of all.</summary>
internal struct ChoiceGroup
{
    public ChoiceSet First;

    /// <summary>Where its routes start in <see cref="ChoiceGroupSet.Flows"/>.</summary>
    public int FirstFlow;

    public bool IsShared;
}

/// <summary>
/// Merges the pairs whose routes differ in the same links, as many do where a road splits and joins
/// again. They respond to costs as one, so the balancing gets several times smaller and loses nothing.
/// </summary>
/// <remarks>
/// Choices are compared by signature alone. Should two ever collide, a step is poor; no result is
/// wrong, since link flows and the gap are measured from the routes.
/// </remarks>
internal sealed class ChoiceGroupSet
{
    private readonly PricingResult _pricing;
    private readonly ParallelRunner _runner;
    private readonly ParallelRunner.PartAction _addUp,
        _handBack;
    private ChoiceGroup[] _groups = [];
    private double[] _flows = [],
        _gains = [];
    private int[] _table = [],
        _groupOfChoiceSet = [];
    private int _flowCount;

    public ChoiceGroupSet(RouteSet routes, PricingResult result, ParallelRunner runner) =>
        (Routes, _pricing, _runner, _addUp, _handBack) = (routes, result, runner, AddUp, HandBack);

    public int Count { get; private set; }

    public ChoiceGroup[] Groups => _groups;

    public double[] Flows => _flows;

    public RouteSet Routes { get; }

    /// <summary>Groups the choices of the last pass.</summary>
    public void Gather()
    {
        int choices = 0;
        foreach (BatchPricingResult batch in _pricing.Batches)
            choices += batch.ChoiceSets.Count;
        int mask = (int)BitOperations.RoundUpToPowerOf2((uint)(choices + choices / 2 + 1)) - 1;
        Arrays.Reserve(ref _table, mask + 1);
        Arrays.Reserve(ref _groupOfChoiceSet, choices);
        Array.Fill(_table, -1, 0, mask + 1);
        Count = _flowCount = choices = 0;
        foreach (BatchPricingResult batch in _pricing.Batches)
        {
            foreach (ref ChoiceSet choice in CollectionsMarshal.AsSpan(batch.ChoiceSets))
                _groupOfChoiceSet.At(choices++) = FindOrAdd(choice, mask);
        }

        Arrays.Reserve(ref _flows, _flowCount);
        Arrays.Reserve(ref _gains, _flowCount);
        Array.Clear(_flows, 0, _flowCount);
        _runner.Run(_runner.ThreadCount, _addUp);
        Array.Copy(_flows, _gains, _flowCount);
    }

    /// <summary>Hands the changes in <see cref="Flows"/> back to the pairs.</summary>
    public void Scatter()
    {
        for (int i = 0; i < _flowCount; i++)
            _gains.At(i) = _flows.At(i) == 0 ? double.NegativeInfinity : _flows.At(i) - _gains.At(i);
        _runner.Run(_runner.ThreadCount, _handBack);
    }

    private void AddUp(int part, int thread) => Visit(part, isAddingUp: true);

    private void HandBack(int part, int thread) => Visit(part, isAddingUp: false);

    // Takes the pairs of one part's groups, in order. So however many parts there are, each group sees the same.
    private void Visit(int part, bool isAddingUp)
    {
        (int first, int end, int index) = (
            (int)((long)Count * part / _runner.ThreadCount),
            (int)((long)Count * (part + 1) / _runner.ThreadCount),
            0
        );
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

    // Each pair in turn moves all that it can of what is left to move, so few pairs end up split between
    // routes. All moves pass through the busiest route, where their rounding does no harm.
    private static void Shift(Span<Route> own, Span<double> gains, int busiest)
    {
        ref double pool = ref own[busiest].Flow;
        for (int i = 0; i < own.Length; i++)
        {
            if (i == busiest || gains[i] >= 0)
                continue;
            double given = double.MinNative(-gains[i], own[i].Flow);
            (own[i].Flow, gains[i], pool) = (own[i].Flow - given, gains[i] + given, pool + given);
        }

        for (int i = 0; i < own.Length; i++)
        {
            if (i == busiest || gains[i] <= 0)
                continue;
            double taken = double.MinNative(gains[i], pool);
            (own[i].Flow, gains[i], pool) = (own[i].Flow + taken, gains[i] - taken, pool - taken);
        }
    }

    private static int Busiest(ReadOnlySpan<double> flows)
    {
        int busiest = 0;
        for (int i = 1; i < flows.Length; i++)
            busiest = flows[i] > flows[busiest] ? i : busiest;
        return busiest;
    }

    private int FindOrAdd(in ChoiceSet choice, int mask)
    {
        int place = (int)choice.Signature & mask;
        for (; _table.At(place) is >= 0 and int found; place = (place + 1) & mask)
        {
            ref ChoiceGroup group = ref _groups.At(found);
            if (group.First.Signature != choice.Signature || group.First.RouteCount != choice.RouteCount)
                continue;
            group.IsShared = true;
            return found;
        }

        Arrays.Reserve(ref _groups, Count + 1);
        _groups.At(Count) = new ChoiceGroup { First = choice, FirstFlow = _flowCount };
        _flowCount += choice.RouteCount;
        return _table.At(place) = Count++;
    }
}
