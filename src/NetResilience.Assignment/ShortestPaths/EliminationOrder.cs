namespace NetResilience.Assignment.ShortestPaths;

/// <summary>Orders nodes for contraction by repeatedly removing one of least degree.</summary>
internal static class EliminationOrder
{
    /// <summary>
    /// Returns the nodes in the order of removal: those that no route passes through come first.
    /// On return <paramref name="neighbours"/> holds, for each node, its neighbours at the time of
    /// its removal, shortcuts included.
    /// </summary>
    public static int[] Eliminate(List<int>[] neighbours, bool[] passable)
    {
        int count = neighbours.Length;
        var order = new List<int>(count);
        int[] depth = new int[count];
        int[] seenBy = new int[count];
        int visit = 0;
        bool[] removed = new bool[count];
        var queue = new PriorityQueue<int, (int Weight, int Node)>();

        // Counting depth keeps the hierarchy shallow, which shortens every upward search.
        (int, int) Priority(int node) => (8 * neighbours[node].Count + depth[node], node);

        for (int node = 0; node < count; node++)
        {
            neighbours[node].RemoveAll(other => !passable[other]);
            if (passable[node])
                queue.Enqueue(node, Priority(node));
            else
                order.Add(node);
        }

        while (queue.TryDequeue(out int node, out (int, int) priority))
        {
            if (removed[node] || priority != Priority(node))
                continue;
            removed[node] = true;
            order.Add(node);
            foreach (int neighbour in neighbours[node])
            {
                List<int> theirs = neighbours[neighbour];
                theirs.Remove(node);
                seenBy[neighbour] = ++visit;
                foreach (int other in theirs)
                    seenBy[other] = visit;
                foreach (int other in neighbours[node])
                {
                    if (seenBy[other] != visit)
                        theirs.Add(other);
                }

                depth[neighbour] = Math.Max(depth[neighbour], depth[node] + 1);
                queue.Enqueue(neighbour, Priority(neighbour));
            }
        }

        return [.. order];
    }
}
