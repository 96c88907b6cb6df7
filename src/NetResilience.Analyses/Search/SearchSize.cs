using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Analyses.Search;

/// <summary>Tells the searches that no cluster could finish.</summary>
internal static class SearchSize
{
    // Ten thousand cores would take days to solve this many sets, even of a small network.
    private const double MostEnumerated = 1e12;

    // A bound would have to dismiss a hundred million sets for each of those.
    private const double MostBounded = 1e20;

    /// <summary>Why a search of at least so many sets needs a time limit; null if it does not.</summary>
    /// <param name="sets">What is counted, such as "plans".</param>
    /// <param name="heuristic">The method to use instead.</param>
    public static FieldText? WhyEndless(double count, bool hasBound, string sets, string heuristic)
    {
        if (count <= (hasBound ? MostBounded : MostEnumerated))
            return null;

        FieldText reason =
            $"this search cannot end, since it has {Math.Min(count, 1e300):0e0} or more {sets} to settle; "
            + $"give it a {new FieldName("time-limit")}, make it smaller, or use {new FieldName("method")} {heuristic}";
        return reason;
    }

    /// <exception cref="InputException">There is a reason, and nothing can stop the search.</exception>
    public static void RefuseEndless(FieldText? reason, AnalysisContext context)
    {
        if (reason is { } text && !context.IsTimed && !context.Cancellation.CanBeCanceled)
            throw new InputException(text);
    }
}
