namespace NetResilience.Assignment.Routes;

/// <summary>The routes of every origin.</summary>
internal sealed class RouteSet(int originCount)
{
    public OriginRoutes[] Origins { get; } = Arrays.Create(originCount, () => new OriginRoutes());

    public long Bytes => Origins.Sum(origin => origin.Bytes);

    /// <param name="source">From <see cref="Compact"/>.</param>
    public void StartFrom(RouteSet source)
    {
        for (int origin = 0; origin < Origins.Length; origin++)
            Origins[origin].StartFrom(source.Origins[origin]);
    }

    /// <summary>A copy without unused steps or room to grow.</summary>
    public RouteSet Compact()
    {
        var copy = new RouteSet(Origins.Length);
        var work = new OriginRoutes();
        int[] scratch = [];
        for (int origin = 0; origin < Origins.Length; origin++)
            copy.Origins[origin] = Origins[origin].Compact(work, ref scratch);
        return copy;
    }
}
