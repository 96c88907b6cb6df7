using System.Reflection;
using System.Runtime.CompilerServices;
using NetResilience.Analyses.Work;
using NetResilience.Networks;
using NetResilience.Networks.Generators;

namespace NetResilience.Analyses.Tests;

public class WorkTests
{
    private static readonly TrafficModel Model = ClassicNetworks.Braess();

    private static readonly TaskKind<int, int> Square = new("square/1", (number, _) =>
    {
        Thread.Sleep(number % 3);
        return number == -3 ? throw new InvalidOperationException("bad luck") : number * number;
    });

    private static readonly AnalysisContext Context = new(new ThreadWorkPool(4, new TaskCatalog([Square])));

    [Fact]
    public async Task Results_come_in_task_order_and_only_a_window_of_tasks_is_drawn()
    {
        int drawn = 0;
        IEnumerable<int> endless = Enumerable.Range(0, int.MaxValue).Select(number => drawn = number);
        List<int> squares = await Context.MapAsync(Square, Model, endless).Take(200).ToListAsync();
        Assert.Equal(Enumerable.Range(0, 200).Select(number => number * number), squares);
        Assert.InRange(drawn, 199, 200 + Context.Pool.Window);
    }

    [Fact]
    public async Task A_failure_names_its_task_and_cause()
    {
        TaskFailedException failure = await Assert.ThrowsAsync<TaskFailedException>(async () =>
            await Context.MapAsync(Square, Model, [1, -3]).ToListAsync()
        );
        Assert.Contains("'square/1' failed: bad luck", failure.Message);
    }

    [Fact]
    public async Task Time_ends_a_round_quietly_and_cancellation_throws()
    {
        var fired = new CancellationToken(canceled: true);
        Assert.Empty(await (Context with { TimeLimit = fired }).MapAsync(Square, Model, [1, 2]).ToListAsync());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
            await (Context with { Cancellation = fired }).MapAsync(Square, Model, [1, 2]).ToListAsync()
        );
    }

    [Fact]
    public void The_cache_drops_what_was_used_longest_ago_and_all_of_a_released_model()
    {
        var cache = new WorkCache(byteLimit: 250);
        var context = new WorkContext(Model, "model", cache, CancellationToken.None);
        var made = new List<string>();
        foreach (string key in (string[])["a", "b", "a", "c", "a", "b"])
        {
            context.Cached(
                key,
                () =>
                {
                    made.Add(key);
                    return key;
                },
                _ => 100
            );
        }

        Assert.Equal(["a", "b", "c", "b"], made);
        Assert.Equal(200, cache.Bytes);
        cache.Release("model");
        Assert.Equal(0, cache.Bytes);
    }

    [Fact]
    public void No_standard_task_holds_padding_that_would_make_equal_tasks_differ()
    {
        Assert.True(HasPadding(typeof(double?[]), []));
        Assert.All(StandardTasks.Catalog.Kinds, kind =>
            Assert.False(HasPadding(kind.GetType().GenericTypeArguments[0], []), kind.Name)
        );
    }

    private static bool HasPadding(Type type, HashSet<Type> seen)
    {
        if (type.IsPrimitive || type.IsEnum || type == typeof(string) || !seen.Add(type))
            return false;
        // Its formatter writes each member by itself.
        if (type == typeof(Interdiction.SearchSpace))
            return HasPadding(typeof(SolveSettings), seen);
        if (type.IsArray)
            return HasPadding(type.GetElementType()!, seen);
        Type[] fields =
        [
            .. type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Select(field => field.FieldType),
        ];
        return fields.Any(field => HasPadding(field, seen))
            || (
                type.IsValueType
                && fields.All(field => field.IsValueType)
                && fields.Sum(field => RuntimeHelpers.SizeOf(field.TypeHandle))
                    != RuntimeHelpers.SizeOf(type.TypeHandle)
            );
    }
}
