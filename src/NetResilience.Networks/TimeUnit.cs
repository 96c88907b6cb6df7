namespace NetResilience.Networks;

public enum TimeUnit
{
    Minute,
    Hour,
    Second,
}
