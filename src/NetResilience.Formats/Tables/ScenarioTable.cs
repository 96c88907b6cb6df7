using System.Globalization;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Tables;

/// <summary>A row for each damaged link of each scenario. A row without a link is a scenario without damage.</summary>
public static class ScenarioTable
{
    private const string OnlyScenario = "hazard";

    // How far the probabilities may sum from 1: by floating-point error, and by rounding, as in 3 × 0.333.
    private const double ExactTolerance = 1e-9;
    private const double RoundingTolerance = 1.0001e-3;

    /// <summary>
    /// The scenarios in the order of their names, with probabilities that sum to 1; equal ones if the table gives none.
    /// </summary>
    /// <exception cref="InputException">
    /// The table is empty or malformed, a link is unknown or repeated, or the probabilities are wrong.
    /// </exception>
    public static IReadOnlyList<Scenario> Read(string path, Network network, InputLog log)
    {
        var table = Table.Read(path, log, ["scenario", "probability", .. CapacityLosses.Columns]);
        if (
            table.Has("probability")
            || table.SpellingOf("capacity_kept")?.StartsWith("linkavail", StringComparison.Ordinal) != true
        )
        {
            table.Require("scenario");
        }

        if (!table.Has("scenario"))
        {
            log.Assume(
                $"{Path.GetFileName(path)} is a table of link availability, read as the one scenario {OnlyScenario}."
            );
        }

        NamedLinks.RequireColumns(table);
        var drafts = new Dictionary<string, Draft>(StringComparer.OrdinalIgnoreCase);
        var losses = new CapacityLosses(table);
        foreach (TableRow row in table.Stream())
        {
            Draft draft = DraftOf(table.Has("scenario") ? row.Id("scenario") : OnlyScenario, row, drafts);
            draft.ReadProbability(row);
            if (row.NamesLink)
            {
                foreach (int link in row.Links(network))
                {
                    double left = losses.CapacityLeft(row, network.Links[link]);
                    draft.Rows.Add((link, row.Line, left));
                }
            }
            else if (HasDamage(row))
            {
                throw row.Error("the row has damage but names no link");
            }
            else
            {
                draft.Rows.Add((Draft.NoLink, row.Line, 0));
            }
        }

        if (drafts.Count == 0)
            throw table.Error("the table lists no scenario");
        losses.Warn(log);
        Draft[] ordered = [.. drafts.Values.OrderBy(draft => draft.Name, NaturalOrder.Instance)];
        Func<Draft, double> probability = Probabilities(table, ordered, log);
        return [.. ordered.Select(draft => draft.Finish(path, network, probability(draft)))];
    }

    /// <summary>
    /// Writes a table that reads back as these scenarios, but for rounding in the last digit of a capacity.
    /// </summary>
    public static void Write(IEnumerable<Scenario> scenarios, Network network, TextWriter writer)
    {
        CsvLine.Write(writer, "scenario", "probability", "link_id", "capacity_kept");
        foreach (Scenario scenario in scenarios)
        {
            string probability = CsvLine.Number(scenario.Probability);
            if (scenario.Damage.IsEmpty)
                CsvLine.Write(writer, scenario.Name, probability, "", "");
            foreach ((int index, double left) in scenario.Damage)
            {
                Link link = network.Links[index];
                CsvLine.Write(writer, scenario.Name, probability, link.Id, CsvLine.Factor(left, link.Capacity));
            }
        }
    }

    // The row's scenario, which is added if it is new.
    private static Draft DraftOf(string name, TableRow row, Dictionary<string, Draft> drafts)
    {
        string key = Accents.Decomposed(name);
        if (!drafts.TryGetValue(key, out Draft? draft))
        {
            draft = new Draft(name, row.Line);
            drafts.Add(key, draft);
        }

        if (Accents.Decomposed(draft.Name) != key)
        {
            throw row.Error(
                $"scenario {Wording.Quote(name)} differs only in letter case from {Wording.Quote(draft.Name)} "
                    + $"on line {draft.Line}; spell them alike, or rename one"
            );
        }

        return draft;
    }

    private static bool HasDamage(TableRow row) =>
        (row.HasValue("capacity_kept") && row.Number("capacity_kept") != 1)
        || (row.HasValue("capacity_lost") && row.Number("capacity_lost") != 0);

    private static Func<Draft, double> Probabilities(Table table, Draft[] drafts, InputLog log)
    {
        if (drafts.All(draft => draft.Probability is null))
        {
            // Without a sum to check, a note below the table would pass for a scenario.
            log.WarnOfLines(
                table.Path,
                [.. drafts.Where(draft => draft.Rows[0].Link == Draft.NoLink).Select(draft => draft.Line)],
                "the row names no link, so it is a scenario without damage, as likely as the others"
            );
            return _ => 1.0 / drafts.Length;
        }

        if (drafts.FirstOrDefault(draft => draft.Probability is null) is { } bare)
        {
            throw new InputException(
                table.Path,
                bare.Line,
                $"scenario {Wording.Quote(bare.Name)} has no probability, though others have one"
            );
        }

        double sum = drafts.Sum(draft => draft.Probability!.Value);
        if (Math.Abs(sum - 1) <= ExactTolerance)
            return draft => draft.Probability!.Value;
        string fault = string.Create(
            CultureInfo.InvariantCulture,
            $"the probabilities of the {drafts.Length} scenarios sum to {sum:G9}, not 1"
        );
        if (Math.Abs(sum - 1) > RoundingTolerance)
        {
            if (sum < 1)
                fault += "; a row without a link can give the rest to a scenario without damage";
            throw table.Error(fault);
        }

        log.Warn(table.Path, table.HeaderLine, $"{fault}; they are scaled to do so");
        return draft => draft.Probability!.Value / sum;
    }

    /// <summary>A scenario whose rows are still being read.</summary>
    private sealed class Draft(string name, int line)
    {
        public const int NoLink = -1;

        private int _probabilityLine;

        public string Name => name;

        public int Line => line;

        public double? Probability { get; private set; }

        public List<(int Link, int Line, double CapacityLeft)> Rows { get; } = new(1);

        public void ReadProbability(TableRow row)
        {
            if (!row.HasValue("probability"))
                return;
            double given = row.Share("probability");
            if (Probability is null)
            {
                Probability = given;
                _probabilityLine = row.Line;
            }
            else if (given != Probability)
            {
                throw row.Error($"scenario {Wording.Quote(name)} has another probability on line {_probabilityLine}");
            }
        }

        public Scenario Finish(string path, Network network, double probability)
        {
            Rows.Sort();
            for (int i = 1; i < Rows.Count; i++)
            {
                if (Rows[i - 1].Link == NoLink)
                {
                    throw new InputException(
                        path,
                        Rows[i - 1].Line,
                        "the row names no link, which means no damage, "
                            + $"but scenario {Wording.Quote(name)} is also on line {Rows[i].Line}"
                    );
                }

                if (Rows[i - 1].Link == Rows[i].Link)
                {
                    throw new InputException(
                        path,
                        Rows[i].Line,
                        $"link {network.Links[Rows[i].Link].Id} is already in scenario {Wording.Quote(name)}, "
                            + $"on line {Rows[i - 1].Line}"
                    );
                }
            }

            return new Scenario(
                name,
                probability,
                [.. Rows.Where(row => row.Link != NoLink).Select(row => new LinkDamage(row.Link, row.CapacityLeft))]
            );
        }
    }
}
