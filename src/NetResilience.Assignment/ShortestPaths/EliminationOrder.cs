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
        var queue = new PriorityQueue<int, long>();

        // Counting depth keeps the hierarchy shallow, which shortens every upward search.
        long Priority(int node) => (8L * neighbours[node].Count + depth[node]) * count + node;

        for (int node = 0; node < count; node++)
        {
            neighbours[node].RemoveAll(other => !passable[other]);
            if (passable[node])
                queue.Enqueue(node, Priority(node));
            else
                order.Add(node);
        }

        while (queue.TryDequeue(out int node, out long priority))
        {
            if (removed[node] || priority != Priority(node))
                continue;
            removed[node] = true;
            order.Add(node);
            foreach (int neighbour in neighbours[node])
            {
                // Joins the neighbour to the node's other neighbours.
                List<int> theirs = neighbours[neighbour];
                theirs.Remove(node);
                visit++;
                seenBy[neighbour] = visit;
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

        return BySubtree([.. order], neighbours, passable);
    }

    // A passable node's parent is the first of its neighbours to be removed. Any order that puts children
    // before parents gives the same hierarchy, and one subtree after another keeps near nodes near in memory.
    private static int[] BySubtree(int[] order, List<int>[] neighbours, bool[] passable)
    {
        int count = order.Length;
        int root = count;
        int[] place = new int[count];
        int[] parent = new int[count];
        int[] size = new int[count + 1];
        int[] end = new int[count + 1];
        for (int i = 0; i < count; i++)
            place[order[i]] = i;
        for (int i = 0; i < count; i++)
        {
            parent[i] = root;
            foreach (int neighbour in neighbours[order[i]])
                parent[i] = Math.Min(parent[i], place[neighbour]);
            if (passable[order[i]])
            {
                size[i]++;
                size[parent[i]] += size[i];
            }
        }

        int[] sorted = [.. order];
        end[root] = count;
        for (int i = count - 1; i >= 0 && passable[order[i]]; i--)
        {
            end[i] = end[parent[i]] - 1;
            end[parent[i]] -= size[i];
            sorted[end[i]] = order[i];
        }

        return sorted;
    }
}
