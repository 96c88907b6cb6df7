using NetResilience.Analyses.Interdiction;
using NetResilience.Networks;

namespace NetResilience.Reports.Sections;

/// <summary>A cut set, as <c>interdict</c> and <c>fortify</c> list it.</summary>
internal sealed record CutSetFields(string[] Links, double UnservedDemand, double? TotalTravelTime)
{
    public static CutSetFields[] All(Network network, IEnumerable<CutSet> cutSets) =>
        [
            .. cutSets.Select(cut => new CutSetFields(
                network.Ids(cut.Closure.Links),
                cut.CutOffDemand,
                cut.TotalTravelTime
            )),
        ];

    public static ResultTable Table(CutSetFields[] cutSets)
    {
        static Cell[] Row(CutSetFields cut, int index) =>
            [index + 1, string.Join(' ', cut.Links), cut.UnservedDemand, cut.TotalTravelTime];

        return new ResultTable(
            "cut_sets",
            ["rank", "links", "unserved_demand", "total_travel_time"],
            cutSets.Select(Row)
        );
    }
}
