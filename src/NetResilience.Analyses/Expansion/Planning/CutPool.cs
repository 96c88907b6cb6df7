using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>Every cut found for one disruption limit. A master problem gets those that were of use most lately.</summary>
internal sealed class CutPool
{
    private const int SavingsPerMaster = 60_000;
    private const int FewestCuts = 100;

    private readonly Dictionary<Cut, long> _lastUse = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(double Height, double Savings)> _known = [];
    private readonly List<Cut> _cuts = [];
    private long _clock;

    public void Add(IEnumerable<Cut> cuts)
    {
        foreach (Cut cut in cuts.Where(cut => _known.Add((cut.Height, cut.Savings.Sum()))))
        {
            _cuts.Add(cut);
            _lastUse[cut] = 0;
        }
    }

    public void MarkUsed(IEnumerable<Cut> cuts)
    {
        _clock++;
        foreach (Cut cut in cuts)
            _lastUse[cut] = _clock;
    }

    /// <summary>The cuts that say most against a plan, highest first.</summary>
    public IEnumerable<Cut> HighestAt(double[] added) => _cuts.OrderByDescending(cut => cut.At(added));

    /// <summary>Any subset gives a valid bound.</summary>
    public Cut[] ForMaster()
    {
        int size = 0;
        return
        [
            .. Enumerable
                .Reverse(_cuts)
                .OrderByDescending(cut => _lastUse[cut])
                .TakeWhile((cut, index) => (size += 1 + cut.Links.Length) <= SavingsPerMaster || index < FewestCuts),
        ];
    }
}
