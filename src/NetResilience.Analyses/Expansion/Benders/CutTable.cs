using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Benders;

/// <summary>
/// The cuts of one master problem as a dense table. A column is a link on which plans can differ,
/// and lanes are counted from the least plan.
/// </summary>
internal sealed class CutTable
{
    private const int NoColumn = -1;

    private readonly double[] _values;

    public CutTable(MasterTask task)
    {
        PlanSpace space = task.Space;
        Links = space.FreeLinks();
        LowerBound = task.LowerBound;
        Budget = space.BudgetLeft(space.MinAdded);
        Costs = Array.ConvertAll(Links, link => space.Costs[link]);
        Most = Array.ConvertAll(Links, link => space.MaxAdded[link] - space.MinAdded[link]);

        double[] least = Array.ConvertAll(space.MinAdded, lanes => (double)lanes);
        Intercepts = Array.ConvertAll(task.Cuts, cut => cut.At(least));
        _values = new double[Intercepts.Length];
        Savings = new double[Links.Length][];
        for (int row = 0; row < Intercepts.Length; row++)
        {
            if (Intercepts[row] > LowerBound)
                FillRow(row, task.Cuts[row]);
        }

        Useful = [.. Enumerable.Range(0, Links.Length).Where(column => Savings[column] is not null)];
    }

    public int[] Links { get; }

    public double[] Costs { get; }

    public int[] Most { get; }

    /// <summary>What the least plan leaves of the budget.</summary>
    public double Budget { get; }

    /// <summary>No plan is below it.</summary>
    public double LowerBound { get; }

    public double[] Intercepts { get; }

    /// <summary>By column, then by cut; null for a column that saves nothing.</summary>
    public double[]?[] Savings { get; }

    /// <summary>The columns that save something.</summary>
    public int[] Useful { get; }

    public double BudgetLeft(int[] plan)
    {
        double left = Budget;
        for (int column = 0; column < plan.Length; column++)
            left -= Costs[column] * plan[column];
        return left;
    }

    /// <summary>Every cut's value. Valid until the next call.</summary>
    public double[] ValuesAt(double[] lanes)
    {
        Intercepts.CopyTo(_values, 0);
        foreach (int column in Useful)
        {
            if (lanes[column] != 0)
                Vectors.AddScaled(_values, -lanes[column], Savings[column]!);
        }

        return _values;
    }

    /// <summary>The least that the cuts allow a plan's worst case to be.</summary>
    public double ValueOf(int[] plan)
    {
        if (Intercepts.Length == 0)
            return LowerBound;
        double[] values = ValuesAt(Array.ConvertAll(plan, lanes => (double)lanes));
        return Math.Max(LowerBound, values.Max());
    }

    /// <summary>
    /// A lower bound for all plans from <paramref name="least"/> to <paramref name="most"/>. A weighted mean of cuts is
    /// a cut, and the best fractional plan against one cut is a continuous knapsack problem. So the bound holds for any
    /// positive weights, however they were found.
    /// </summary>
    public double Bound((int Cut, double Weight)[] weights, int[] least, int[] most)
    {
        double total = Math.Max(1, weights.Sum(cut => cut.Weight));
        double bound = LowerBound + weights.Sum(cut => cut.Weight * (Intercepts[cut.Cut] - LowerBound)) / total;
        double[] savings = new double[least.Length];
        double[] savingsPerCost = new double[least.Length];
        foreach (int column in Useful.Where(column => most[column] > 0))
        {
            foreach ((int cut, double weight) in weights)
                savings[column] += weight * Savings[column]![cut];
            savings[column] /= total;
            bound -= savings[column] * least[column];
            if (savings[column] > 0 && most[column] > least[column])
                savingsPerCost[column] = savings[column] / Costs[column];
        }

        double left = BudgetLeft(least);
        foreach (int column in Indices.ByScore(savingsPerCost))
        {
            if (left <= 0 && Costs[column] != 0)
                break;
            double lanes = most[column] - least[column];
            if (Costs[column] > 0)
                lanes = Math.Min(left / Costs[column], lanes);
            bound -= savings[column] * lanes;
            left -= Costs[column] * lanes;
        }

        return Math.Max(bound, LowerBound);
    }

    /// <summary>Adds a lane, or moves one, for as long as that lowers the plan's value.</summary>
    public int[] LocalSearch(int[] start)
    {
        int[] plan = [.. start];
        while (true)
        {
            Move? move = BestMove(plan);
            if (move is null)
                return plan;
            plan[move.To]++;
            if (move.From != NoColumn)
                plan[move.From]--;
        }
    }

    // Coefficient tightening: lanes are whole, so no saving need take the cut below the lower bound.
    private void FillRow(int row, BendersCut cut)
    {
        foreach ((int link, double saving) in cut.Links.Zip(cut.Savings))
        {
            int column = Array.BinarySearch(Links, link);
            if (column < 0)
                continue;
            Savings[column] ??= new double[Intercepts.Length];
            Savings[column]![row] = Math.Min(saving, Intercepts[row] - LowerBound);
        }
    }

    private Move? BestMove(int[] plan)
    {
        // ValueOf leaves each cut's value at the plan in _values.
        double best = ValueOf(plan) * (1 - MasterBranchAndBound.Tolerance);
        int[] highestFirst = [.. Enumerable.Range(0, _values.Length).OrderByDescending(cut => _values[cut])];
        double left = BudgetLeft(plan);
        Move? move = null;
        foreach (int from in Useful.Where(column => plan[column] > 0).Prepend(NoColumn))
        {
            double[]? forgone = from == NoColumn ? null : Savings[from];
            double affordable = from == NoColumn ? left : left + Costs[from];
            foreach (int to in Useful)
            {
                if (to == from || plan[to] >= Most[to] || Costs[to] > affordable)
                    continue;
                double value = ValueAfterMove(forgone, Savings[to]!, highestFirst, best);
                if (value < best)
                {
                    best = value;
                    move = new Move(from, to);
                }
            }
        }

        return move;
    }

    // Stops as soon as the value reaches the cutoff.
    private double ValueAfterMove(double[]? forgone, double[] gained, int[] cuts, double cutoff)
    {
        double value = LowerBound;
        for (int rank = 0; rank < cuts.Length && value < cutoff; rank++)
        {
            int cut = cuts[rank];
            value = Math.Max(value, _values[cut] + (forgone?[cut] ?? 0) - gained[cut]);
        }

        return value;
    }

    /// <param name="From">The column that gives up a lane, or <see cref="NoColumn"/> if one is only added.</param>
    private sealed record Move(int From, int To);
}
