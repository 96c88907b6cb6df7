using NetResilience.Analyses.Expansion.Adversary;

namespace NetResilience.Analyses.Expansion.Planning;

/// <summary>
/// The cuts of one master problem as a dense table. A column is a link on which plans can differ,
/// and lanes are counted from the least plan.
/// </summary>
internal sealed class CutTable
{
    private readonly double[] _values;

    public CutTable(MasterTask task)
    {
        PlanSpace space = task.Space;
        (Links, Floor, Money) = (space.Choices(), task.Floor, space.Left(space.Least));
        (Costs, Most) = (
            Array.ConvertAll(Links, link => space.Costs[link]),
            Array.ConvertAll(Links, link => space.Most[link] - space.Least[link])
        );
        double[] least = Array.ConvertAll(space.Least, lanes => (double)lanes);
        Heights = Array.ConvertAll(task.Cuts, cut => cut.At(least));
        (Savings, _values) = (new double[Links.Length][], new double[Heights.Length]);
        for (int row = 0; row < Heights.Length; row++)
        {
            // Lanes are whole, so none need save more than takes the cut down to the floor.
            foreach ((int link, double saving) in task.Cuts[row].Links.Zip(task.Cuts[row].Savings))
            {
                if (Heights[row] > Floor && Array.BinarySearch(Links, link) is >= 0 and int column)
                    (Savings[column] ??= new double[Heights.Length])[row] = Math.Min(saving, Heights[row] - Floor);
            }
        }

        Useful = [.. Enumerable.Range(0, Links.Length).Where(column => Savings[column] is not null)];
    }

    public int[] Links { get; }

    public double[] Costs { get; }

    public int[] Most { get; }

    public double Money { get; }

    /// <summary>No plan is below it.</summary>
    public double Floor { get; }

    public double[] Heights { get; }

    /// <summary>By column, then by cut; null for a column that saves nothing.</summary>
    public double[]?[] Savings { get; }

    /// <summary>The columns that save something.</summary>
    public int[] Useful { get; }

    public double Left(int[] plan)
    {
        double left = Money;
        for (int column = 0; column < plan.Length; column++)
            left -= Costs[column] * plan[column];
        return left;
    }

    /// <summary>Every cut's value. Valid until the next call.</summary>
    public double[] ValuesAt(double[] lanes)
    {
        Heights.CopyTo(_values, 0);
        foreach (int column in Useful)
        {
            if (lanes[column] != 0)
                Vectors.AddScaled(_values, -lanes[column], Savings[column]!);
        }

        return _values;
    }

    /// <summary>The least that the cuts allow a plan's worst case to be.</summary>
    public double ValueOf(int[] plan) =>
        Heights.Length == 0 ? Floor : Math.Max(Floor, ValuesAt(Array.ConvertAll(plan, lanes => (double)lanes)).Max());

    /// <summary>
    /// A bound for all plans from <paramref name="least"/> to <paramref name="most"/>. A weighted mean of cuts is a cut,
    /// and the best split plan against one cut is found by sorting. So it holds for any positive weights, however they were found.
    /// </summary>
    public double Bound((int Cut, double Weight)[] weights, int[] least, int[] most)
    {
        double total = Math.Max(1, weights.Sum(cut => cut.Weight)),
            left = Left(least);
        double bound = Floor + weights.Sum(cut => cut.Weight * (Heights[cut.Cut] - Floor)) / total;
        double[] savings = new double[least.Length],
            yields = new double[least.Length];
        foreach (int column in Useful.Where(column => most[column] > 0))
        {
            foreach ((int cut, double weight) in weights)
                savings[column] += weight * Savings[column]![cut];
            savings[column] /= total;
            bound -= savings[column] * least[column];
            yields[column] = savings[column] > 0 && most[column] > least[column] ? savings[column] / Costs[column] : 0;
        }

        foreach (int column in Threat.ByScore(yields).TakeWhile(column => left > 0 || Costs[column] == 0))
        {
            double lanes =
                Costs[column] > 0
                    ? Math.Min(left / Costs[column], most[column] - least[column])
                    : most[column] - least[column];
            bound -= savings[column] * lanes;
            left -= Costs[column] * lanes;
        }

        return Math.Max(bound, Floor);
    }

    /// <summary>Adds a lane, or moves one, for as long as that lowers the plan's value.</summary>
    public int[] Polish(int[] start)
    {
        int[] plan = [.. start];
        while (BestMove(plan) is var (from, to))
        {
            plan[to]++;
            if (from >= 0)
                plan[from]--;
        }

        return plan;
    }

    private (int From, int To)? BestMove(int[] plan)
    {
        (double best, double left) = (ValueOf(plan) * (1 - MasterSearch.Tolerance), Left(plan));
        int[] highestFirst = [.. Enumerable.Range(0, _values.Length).OrderByDescending(cut => _values[cut])];
        (int, int)? move = null;
        foreach (int from in Useful.Where(column => plan[column] > 0).Prepend(-1))
        {
            (double[]? forgone, double money) = from < 0 ? (null, left) : (Savings[from], left + Costs[from]);
            foreach (
                int to in Useful.Where(column =>
                    column != from && plan[column] < Most[column] && Costs[column] <= money
                )
            )
            {
                double value = Floor;
                for (int rank = 0; rank < highestFirst.Length && value < best; rank++)
                {
                    value = Math.Max(
                        value,
                        _values[highestFirst[rank]]
                            + (forgone?[highestFirst[rank]] ?? 0)
                            - Savings[to]![highestFirst[rank]]
                    );
                }

                if (value < best)
                    (best, move) = (value, (from, to));
            }
        }

        return move;
    }
}
