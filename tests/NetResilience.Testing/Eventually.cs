using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace NetResilience.Testing;

/// <summary>Waits for what other processes and actors do. The limit only guards against hanging.</summary>
public static class Eventually
{
    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(3);

    public static Task True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        True(() => Task.FromResult(condition()), text);

    public static async Task True(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string text = ""
    )
    {
        for (long began = Stopwatch.GetTimestamp(); !await condition(); await Task.Delay(50))
        {
            if (Stopwatch.GetElapsedTime(began) > Patience)
                throw new TimeoutException($"This never came true: {text}");
        }
    }
}
