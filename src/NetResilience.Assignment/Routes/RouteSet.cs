namespace NetResilience.Assignment.Routes;

/// <summary>The routes of every origin.</summary>
internal sealed class RouteSet(int originCount)
{
    public OriginRoutes[] Origins { get; } = Arrays.Create(originCount, () => new OriginRoutes());

    public long Bytes => Origins.Sum(origin => origin.Bytes);

    public void CopyFrom(RouteSet source)
    {
        for (int origin = 0; origin < Origins.Length; origin++)
            Origins[origin].CopyFrom(source.Origins[origin]);
    }

    /// <summary>A copy without unused steps or room to grow.</summary>
    public RouteSet Compact()
    {
        var copy = new RouteSet(Origins.Length);
        var pruned = new OriginRoutes();
        int[] scratch = [];
        for (int origin = 0; origin < Origins.Length; origin++)
        {
            pruned.CopyFrom(Origins[origin]);
            pruned.Prune(ref scratch);
            copy.Origins[origin].CopyFrom(pruned);
        }

        return copy;
    }
}
