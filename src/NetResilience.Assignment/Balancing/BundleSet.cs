using System.Numerics;
using System.Runtime.InteropServices;
using NetResilience.Assignment.Pricing;
using NetResilience.Assignment.Routes;

namespace NetResilience.Assignment.Balancing;

/// <summary>Pairs that face the same choice. Its routes are those of the first of them, with the flows of all.</summary>
internal struct Bundle
{
    public Choice First;

    /// <summary>Where its routes start in <see cref="BundleSet.Flows"/>.</summary>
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
internal sealed class BundleSet
{
    private readonly Findings _findings;
    private readonly Crew _crew;
    private readonly Crew.Job _addUp,
        _handBack;
    private Bundle[] _bundles = [];
    private double[] _flows = [],
        _gains = [];
    private int[] _table = [],
        _bundleOfChoice = [];
    private int _flowCount;

    public BundleSet(RouteSet routes, Findings findings, Crew crew) =>
        (Routes, _findings, _crew, _addUp, _handBack) = (routes, findings, crew, AddUp, HandBack);

    public int Count { get; private set; }

    public Bundle[] Bundles => _bundles;

    public double[] Flows => _flows;

    public RouteSet Routes { get; }

    /// <summary>Bundles the choices of the last pass.</summary>
    public void Gather()
    {
        int choices = 0;
        foreach (BatchFindings batch in _findings.Batches)
            choices += batch.Choices.Count;
        int mask = (int)BitOperations.RoundUpToPowerOf2((uint)(choices + choices / 2 + 1)) - 1;
        Arrays.Reserve(ref _table, mask + 1);
        Arrays.Reserve(ref _bundleOfChoice, choices);
        Array.Fill(_table, -1, 0, mask + 1);
        Count = _flowCount = choices = 0;
        foreach (BatchFindings batch in _findings.Batches)
        {
            foreach (ref Choice choice in CollectionsMarshal.AsSpan(batch.Choices))
                _bundleOfChoice.At(choices++) = FindOrAdd(choice, mask);
        }

        Arrays.Reserve(ref _flows, _flowCount);
        Arrays.Reserve(ref _gains, _flowCount);
        Array.Clear(_flows, 0, _flowCount);
        _crew.Run(_crew.Size, _addUp);
        Array.Copy(_flows, _gains, _flowCount);
    }

    /// <summary>Hands the changes in <see cref="Flows"/> back to the pairs.</summary>
    public void Scatter()
    {
        for (int i = 0; i < _flowCount; i++)
            _gains.At(i) = _flows.At(i) == 0 ? double.NegativeInfinity : _flows.At(i) - _gains.At(i);
        _crew.Run(_crew.Size, _handBack);
    }

    private void AddUp(int part, int member) => Visit(part, isAddingUp: true);

    private void HandBack(int part, int member) => Visit(part, isAddingUp: false);

    // Takes the pairs of one part's bundles, in order. So however many parts there are, each bundle sees the same.
    private void Visit(int part, bool isAddingUp)
    {
        (int first, int end, int index) = (
            (int)((long)Count * part / _crew.Size),
            (int)((long)Count * (part + 1) / _crew.Size),
            0
        );
        foreach (BatchFindings batch in _findings.Batches)
        {
            foreach (ref Choice choice in CollectionsMarshal.AsSpan(batch.Choices))
            {
                int number = _bundleOfChoice.At(index++);
                if (number < first || number >= end)
                    continue;
                ref Bundle bundle = ref _bundles.At(number);
                Span<Route> own = Routes.Origins[choice.Origin].Routes.AsSpan(choice.FirstRoute, choice.RouteCount);
                Span<double> flows = _flows.AsSpan(bundle.FirstFlow, own.Length);
                if (isAddingUp)
                    Add(own, flows);
                else if (bundle.IsShared)
                    Shift(own, _gains.AsSpan(bundle.FirstFlow, own.Length), Busiest(flows));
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

    private int FindOrAdd(in Choice choice, int mask)
    {
        int place = (int)choice.Signature & mask;
        for (; _table.At(place) is >= 0 and int found; place = (place + 1) & mask)
        {
            ref Bundle bundle = ref _bundles.At(found);
            if (bundle.First.Signature != choice.Signature || bundle.First.RouteCount != choice.RouteCount)
                continue;
            bundle.IsShared = true;
            return found;
        }

        Arrays.Reserve(ref _bundles, Count + 1);
        _bundles.At(Count) = new Bundle { First = choice, FirstFlow = _flowCount };
        _flowCount += choice.RouteCount;
        return _table.At(place) = Count++;
    }
}
