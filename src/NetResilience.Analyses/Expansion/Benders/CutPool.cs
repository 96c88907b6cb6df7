using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>Every cut found for one disruption limit. A master problem gets the most recently used.</summary>
internal sealed class CutPool
{
    private const int SavingsPerMaster = 60_000;
    private const int FewestCuts = 100;

    private readonly Dictionary<BendersCut, long> _lastUse = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(double Intercept, double Savings)> _known = [];
    private readonly List<BendersCut> _cuts = [];
    private long _clock;

    public void Add(IEnumerable<BendersCut> cuts)
    {
        foreach (BendersCut cut in cuts)
        {
            bool isNew = _known.Add((cut.Intercept, cut.Savings.Sum()));
            if (!isNew)
                continue;
            _cuts.Add(cut);
            _lastUse[cut] = 0;
        }
    }

    public void MarkUsed(IEnumerable<BendersCut> cuts)
    {
        _clock++;
        foreach (BendersCut cut in cuts)
            _lastUse[cut] = _clock;
    }

    /// <summary>All cuts by their value at a plan, highest first.</summary>
    public IEnumerable<BendersCut> HighestAt(double[] added) => _cuts.OrderByDescending(cut => cut.At(added));

    /// <summary>Any subset gives a valid bound.</summary>
    public BendersCut[] ForMaster()
    {
        var chosen = new List<BendersCut>();
        int size = 0;
        foreach (BendersCut cut in Enumerable.Reverse(_cuts).OrderByDescending(cut => _lastUse[cut]))
        {
            size += 1 + cut.Links.Length;
            if (size > SavingsPerMaster && chosen.Count >= FewestCuts)
                break;
            chosen.Add(cut);
        }

        return [.. chosen];
    }
}
