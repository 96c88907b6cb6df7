using NetResilience.Formats.Tables;
using NetResilience.Formats.Text;
using NetResilience.Networks;

namespace NetResilience.Formats.Gmns;

/// <summary>Settles which way each row may be driven, where that takes a look at the other rows.</summary>
internal sealed class LinkDirections(LinkTable links, InputLog log)
{
    private Table Table => links.Table;

    /// <param name="nodes">With their positions.</param>
    public void Settle(Network nodes)
    {
        SettleUnstated();
        if (Table.SpellingOf("from_node_id") == "u")
            SplitRoadsListedTwice();
        if (links.Dialect.HasOsmTags())
            FollowLines(nodes);
        JoinRowsOfOneId();
        if (!Table.Has("link_id") && !links.Dialect.HasOsmTags())
            WarnOfParallelLinks();
    }

    private static HashSet<(string From, string To)> EndsOf(IEnumerable<LinkRow> rows) =>
        [.. rows.Select(row => (row.From, row.To))];

    private void SettleUnstated()
    {
        var unstated = new LineTally(links.Rows.Where(row => row.Travel == Travel.Unstated).Select(row => row.Line));
        if (unstated.Count == 0)
            return;
        bool isBesideYes =
            Table.SpellingOf("directed") == "oneway" && links.Rows.Exists(row => row.Travel == Travel.OneWay);
        bool areCentreLines = !links.HasNodeIds && unstated.Count == links.Rows.Count && !HasOppositeRows();
        Travel travel = isBesideYes || areCentreLines ? Travel.TwoWay : Travel.OneWay;
        foreach (LinkRow row in links.Rows.Where(row => row.Travel == Travel.Unstated))
            row.Travel = travel;

        string reading = travel == Travel.TwoWay ? "two-way" : "one-way";
        if (Array.Find(["direction", "directed"], Table.Has) is { } column)
        {
            log.WarnOfLines(
                Table.Path,
                unstated,
                $"{Table.Header.NameOf(column)} is blank in {Wording.Count(unstated.Count, "row")}, read as {reading}"
            );
        }
        else if (links.HasNodeIds)
        {
            log.Assume($"Each row is one direction; a column directed or oneway can say otherwise.");
        }
        else
        {
            log.Warn(
                Table.Path,
                null,
                $"no column gives directions, and {(areCentreLines ? "no line has" : "some lines have")} an "
                    + $"opposite, so every line is read as {reading}; a column oneway can say otherwise"
            );
        }
    }

    private bool HasOppositeRows()
    {
        HashSet<(string, string)> ends = EndsOf(links.Rows);
        return 2 * links.Rows.Count(row => row.From != row.To && ends.Contains((row.To, row.From))) >= links.Rows.Count;
    }

    // OSMnx lists a two-way street once in each direction, and marks both rows as not one-way.
    private void SplitRoadsListedTwice()
    {
        LinkRow[] twoWay = [.. links.Rows.Where(row => row.Travel == Travel.TwoWay)];
        HashSet<(string, string)> ends = EndsOf(twoWay);
        LinkRow[] listedTwice = Array.FindAll(twoWay, row => row.From != row.To && ends.Contains((row.To, row.From)));
        foreach (LinkRow row in listedTwice)
            row.Travel = Travel.OneWay;
        if (listedTwice.Length > 0)
            log.Assume($"The {listedTwice.Length} two-way rows that have an opposite row are one direction each.");
    }

    // An undirected graph lists a one-way street's nodes in any order, but its line runs with the traffic.
    private void FollowLines(Network nodes)
    {
        HashSet<(string, string)> ends = EndsOf(links.Rows.Where(row => row.From != row.To));
        bool isUndirected =
            links.Rows.Exists(row => row.Travel == Travel.TwoWay && row.From != row.To)
            && !ends.Any(pair => ends.Contains((pair.Item2, pair.Item1)));
        if (!isUndirected)
            return;
        int turned = 0;
        foreach (LinkRow row in links.Rows.Where(row => row.Travel == Travel.OneWay && row.From != row.To))
        {
            if (nodes.FindNode(row.From) is { } from && LineEnds.EndsNearer(row.Shape, nodes.Nodes[from].Position))
            {
                row.TurnRound();
                turned++;
            }
        }

        if (turned > 0)
        {
            log.Warn(
                Table.Path,
                null,
                $"the graph is undirected, and the lines of {Wording.Count(turned, "one-way link")} run "
                    + $"from v to u; their traffic is read as following the line"
            );
        }
    }

    // Rows that share an id are neighbours.
    private void JoinRowsOfOneId()
    {
        List<LinkRow> rows = links.Rows;
        int kept = 0;
        for (int index = 0; index < rows.Count; index++)
        {
            if (kept > 0 && rows[kept - 1].Id == rows[index].Id)
                rows[kept - 1] = Join(rows[kept - 1], rows[index]);
            else
                rows[kept++] = rows[index];
        }

        if (kept < rows.Count)
        {
            log.Assume(
                $"Rows that share an id and have opposite ends are the directions {Link.Forward} and "
                    + $"{Link.Backward} of one road, {Link.Forward} from the lower node id. There are "
                    + $"{rows.Count - kept} such roads."
            );
        }

        rows.RemoveRange(kept, rows.Count - kept);
    }

    private LinkRow Join(LinkRow first, LinkRow second)
    {
        bool areOpposite = (first.From, first.To) == (second.To, second.From) && first.From != first.To;
        if (!areOpposite || first.Travel == Travel.TwoWay || second.Travel == Travel.TwoWay)
        {
            throw new InputException(
                Table.Path,
                second.Line,
                $"link {second.Id} is already listed on line {first.Line}"
            );
        }

        if (NaturalOrder.Instance.Compare(first.From, first.To) > 0)
            (first, second) = (second, first);
        first.Travel = Travel.TwoWay;
        first.Return = second;
        return first;
    }

    private void WarnOfParallelLinks()
    {
        var seen = new HashSet<(string, string)>();
        var repeats = new LineTally(links.Rows.Where(row => !seen.Add((row.From, row.To))).Select(row => row.Line));
        log.WarnOfLines(Table.Path, repeats, $"an earlier row has the same ends, so this is read as a parallel link");
    }
}
